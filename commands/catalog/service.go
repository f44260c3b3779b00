// Package catalog holds the use cases that write to the catalogue: saves,
// imports, ids, scan requests, withdrawals, syncs and outlines.
package catalog

import (
	"context"
	"crypto/rand"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/errgroup"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/platform/blob"
)

// Index is the catalogue's read model.
type Index interface {
	Find(ctx context.Context, id record.ID, described bool) (record.Entry, error)
	Outlined(ctx context.Context, scans record.ID) (record.Outlined, error)
	Linking(ctx context.Context, target record.ID) ([]record.ID, error)
	Counter(ctx context.Context, prefix record.Prefix) (highest int64, counted bool, err error)
	Used(ctx context.Context, ids []record.ID) ([]record.ID, error)
	Unfinished(ctx context.Context) ([]blob.Hash, error)
}

// Limits bound one request.
type Limits struct {
	Body    int64 // bytes
	Nesting int   // of brackets in Turtle
	Triples int   // in one Turtle body
	Message int   // characters in a change message
	IDs     int   // reserved at once
}

// Service holds what the use cases need.
type Service struct {
	Store    *commands.Store
	DB       *sqlx.DB
	Index    Index
	Profiles Profiles
	Shapes   focus.Shapes
	Intro    IntroPages
	Limits   Limits
	// Disagreements lists the page totals of a sync that differ from the number of uploaded scans.
	Disagreements func(context.Context, record.Sync) ([]string, error)
}

func (s *Service) stamp(ctx context.Context, caller access.Caller, batch bool) (record.Stamp, error) {
	by, err := s.Profiles.idOf(ctx, caller)
	return record.Stamp{By: by, At: commands.Now(), Batch: batch, Random: random}, err
}

// random returns up to 26 random capitals and digits.
func random(length int) string { return rand.Text()[:length] }

func (s *Service) parseTurtle(body []byte, charset string) (*rdf.Graph, error) {
	g, _, err := turtle.Read(body, turtle.Options{Charset: charset, MaxNesting: s.Limits.Nesting, MaxTriples: s.Limits.Triples})
	return g, err
}

// inParallel calls do for each index below count, at most limit at a time.
func inParallel(ctx context.Context, count, limit int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(limit)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
