package commands

import (
	"context"
	"fmt"

	"pressmark/domain/event"
	"pressmark/internal/platform/eventlog"
)

// Aggregate says how one kind of stream is folded into its state.
type Aggregate[S any] struct {
	Events event.Catalog
	Evolve func(S, event.Event) S
}

// Load folds a stream. One that does not exist gives the zero state.
func (a Aggregate[S]) Load(ctx context.Context, s *Store, stream string) (S, error) {
	state, _, err := a.LoadRevision(ctx, s, stream)
	return state, err
}

// LoadRevision is Load, and also returns the revision to pass to [Store.Append].
func (a Aggregate[S]) LoadRevision(ctx context.Context, s *Store, stream string) (state S, at eventlog.Revision, err error) {
	history, err := s.Log.ReadStream(ctx, stream)
	if err != nil {
		return state, at, fmt.Errorf("load %s: %w", stream, err)
	}
	at = eventlog.NoStream
	for _, recorded := range history {
		e, err := a.Events.Decode(recorded.Type, recorded.Data)
		if err != nil {
			return state, at, fmt.Errorf("load %s: %w", stream, err)
		}
		state, at = a.Evolve(state, e), recorded.Revision
	}
	return state, at, nil
}

// Update appends the events that decide returns for the stream's state, and
// returns the new state. On a conflict it loads and decides again.
func (a Aggregate[S]) Update(ctx context.Context, s *Store, stream string, decide func(S) ([]event.Event, error)) (S, error) {
	state, earlier, err := a.Resume(ctx, s, stream, decide)
	if earlier != nil && err == nil {
		return a.Load(ctx, s, stream)
	}
	return state, err
}

// Resume is Update for a caller that must know about an idempotent retry. The
// append is then skipped, and the first attempt's event is returned in place of a state.
func (a Aggregate[S]) Resume(ctx context.Context, s *Store, stream string, decide func(S) ([]event.Event, error)) (state S, earlier *eventlog.Recorded, err error) {
	earlier, err = s.update(ctx, stream, func() (d decision, err error) {
		if state, d.at, err = a.LoadRevision(ctx, s, stream); err != nil {
			return d, err
		}
		d.events, err = decide(state)
		for _, e := range d.events {
			state = a.Evolve(state, e)
		}
		return d, err
	})
	return state, earlier, err
}
