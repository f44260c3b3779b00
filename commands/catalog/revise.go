package catalog

import (
	"context"
	"crypto/rand"
	"net/http"

	"pressmark/commands"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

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
