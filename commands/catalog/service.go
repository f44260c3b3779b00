// Package catalog holds the routes that write to the catalogue: saves, imports,
// ids, scan requests, withdrawals, syncs and outlines.
package catalog

import (
	"context"
	"crypto/rand"
	"net/http"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/internal/http/httpkit"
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

// Service runs the catalogue's commands.
type Service struct {
	Store    *commands.Store
	DB       *sqlx.DB
	Index    Index
	Profiles Profiles
	Shapes   focus.Shapes
	Intro    IntroPages
	Limits   Limits
	// Disagreements lists the page totals of a sync that the uploaded scans do not bear out.
	Disagreements func(context.Context, record.Sync) ([]string, error)
}

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	const address = "/{qname:" + record.AddressPattern + "}"
	r.Put(address, s.addressed(s.putGraph, record.Administrators, record.Administrators))
	r.Put(address+"/focusgraph", s.addressed(s.putFocus, record.Editors, nil))
	r.Post(address+"/focusgraph", s.addressed(s.postFocus, record.Editors, nil))
	r.Put("/outline/{scans}", httpkit.Bearer(s.putOutline, access.Require(record.Editors...)))
	r.Put("/outline/csv/{scans}", httpkit.Bearer(s.putOutline, access.Require(record.Editors...)))
	r.Post("/catalog/import", httpkit.Bearer(s.postImport, access.Require(record.Administrators...)))
	r.Put("/ID/{prefix}", httpkit.Bearer(s.putNextIDs, access.Require(record.Contributors...)))
	r.Put("/ID/{prefix}/{id}", httpkit.Bearer(s.putID, access.Require(record.Contributors...)))
	r.Post("/withdraw", httpkit.Bearer(s.postWithdrawal, access.Require(record.Contributors...)))
	r.Get("/scanrequest", httpkit.Bearer(s.getScanRequest, access.Require(record.Administrators...)), httpkit.Writes)
	r.Post("/notifysync", httpkit.Bearer(s.postSyncBatch, access.Require(record.Administrators...)))
	r.Post("/notifysync/{scans}/{group}", httpkit.Bearer(s.postSync, access.Require(record.Administrators...)))
}

func (s *Service) stamp(ctx context.Context, batch bool) (record.Stamp, error) {
	by, err := s.Profiles.of(ctx, access.CallerOf(ctx))
	return record.Stamp{By: by, At: commands.Now(), Batch: batch, Random: random}, err
}

// random gives capitals and digits, up to 26.
func random(length int) string { return rand.Text()[:length] }

// acknowledge answers a save once it can be read.
func (s *Service) acknowledge(w http.ResponseWriter, r *http.Request, result revised) {
	s.Store.Settle(r.Context(), record.CatalogStream)
	w.Header().Set("ETag", `"`+result.revision+`"`)
	w.WriteHeader(result.status())
}
