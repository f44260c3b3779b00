// Package catalog holds the routes that write to the catalogue: saves, imports,
// ids, scan requests, withdrawals, syncs and outlines.
package catalog

import (
	"context"
	"crypto/rand"
	"net/http"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/domain/event"
	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/internal/blob"
	"pressmark/internal/eventlog"
	"pressmark/internal/httpkit"
	"pressmark/internal/rdf"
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
	r.Put("/outline/{scans}", httpkit.Bearer(s.putOutline, record.Editors...))
	r.Put("/outline/csv/{scans}", httpkit.Bearer(s.putOutline, record.Editors...))
	r.Post("/catalog/import", httpkit.Bearer(s.postImport, record.Administrators...))
	r.Put("/ID/{prefix}", httpkit.Bearer(s.putNextIDs, record.Contributors...))
	r.Put("/ID/{prefix}/{id}", httpkit.Bearer(s.putID, record.Contributors...))
	r.Post("/withdraw", httpkit.Bearer(s.postWithdrawal, record.Contributors...))
	r.Get("/scanrequest", httpkit.Bearer(s.getScanRequest, record.Administrators...))
	r.Post("/notifysync", httpkit.Bearer(s.postSyncBatch, record.Administrators...))
	r.Post("/notifysync/{scans}/{group}", httpkit.Bearer(s.postSync, record.Administrators...))
}

var aggregate = commands.Aggregate[record.Record]{Events: record.Events, Evolve: record.Evolve}

// edit changes a record's graph in place, and describes the revision. It
// returns nil to leave the record as it is. It may be called more than once.
type edit func(now record.Record, g *rdf.Graph) (*record.Revised, error)

// revised is the outcome of an edit. turtle is nil if nothing changed.
type revised struct {
	revision string
	created  bool
	turtle   []byte
}

func (r revised) status() int {
	if r.created {
		return http.StatusCreated
	}
	return http.StatusOK
}

// draft runs an edit, and completes its event but for the blob.
func (e edit) draft(id record.ID, now record.Record, g *rdf.Graph) (*record.Revised, revised, error) {
	next, err := e(now, g)
	if err != nil || next == nil {
		return nil, revised{revision: now.Head.Revision}, err
	}
	turtle := record.Turtle(g)
	if _, err := record.Parse(turtle); err != nil { // a graph that cannot be read back would halt the read model
		return nil, revised{}, err
	}
	next.Digest = blob.Sum(turtle)
	next.Revision = record.NextRevision(id, now.Head.Revision, next.Digest)
	return next, revised{revision: next.Revision, created: !now.Exists(), turtle: turtle}, nil
}

func (s *Service) revise(ctx context.Context, id record.ID, change edit) (result revised, err error) {
	if id.Type() == record.Profile {
		return s.Profiles.revise(ctx, id, change)
	}
	_, earlier, err := aggregate.Resume(ctx, s.Store, record.Stream(id), func(now record.Record) ([]event.Event, error) {
		g, err := record.StoredGraph(ctx, s.Store.Blobs, now.Head.Graph)
		if err != nil {
			return nil, err
		}
		var next *record.Revised
		if next, result, err = change.draft(id, now, g); next == nil {
			return nil, err
		}
		next.Graph, err = s.keep(ctx, result.turtle)
		return []event.Event{*next}, err
	})
	if earlier != nil && err == nil {
		return s.revisedBy(ctx, *earlier)
	}
	return result, err
}

func (s *Service) revisedBy(ctx context.Context, recorded eventlog.Recorded) (revised, error) {
	decoded, err := record.Events.Decode(recorded.Type, recorded.Data)
	if err != nil {
		return revised{}, err
	}
	e, _ := decoded.(record.Revised)
	turtle, err := record.Stored(ctx, s.Store.Blobs, e.Graph)
	return revised{revision: e.Revision, created: recorded.Revision == 0, turtle: turtle}, err
}

func (s *Service) keep(ctx context.Context, content []byte) (blob.Hash, error) {
	return blob.PutBytes(ctx, s.Store.Blobs, record.Salted(rand.Text(), content))
}

// graph is a record as the log has it; empty if it does not exist.
func (s *Service) graph(ctx context.Context, id record.ID) (*rdf.Graph, error) {
	now, err := aggregate.Load(ctx, s.Store, record.Stream(id))
	if err != nil {
		return nil, err
	}
	return record.StoredGraph(ctx, s.Store.Blobs, now.Head.Graph)
}

func (s *Service) stamp(ctx context.Context, batch bool) (record.Stamp, error) {
	by, err := s.Profiles.of(ctx, httpkit.CallerOf(ctx))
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
