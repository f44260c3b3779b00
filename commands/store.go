// Package commands holds the loop that every write shares: load, decide,
// append, and again on a conflict. Its sub-packages hold the write routes.
package commands

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// Models waits until read models reflect a position of the log.
// With no names it waits for all of them.
type Models interface {
	Await(ctx context.Context, pos eventlog.Position, names ...string) error
}

// Store is where commands record what they decide.
type Store struct {
	Log    eventlog.Log
	Blobs  blob.Store
	Models Models
	Logger *slog.Logger
	// Patience bounds each wait for a read model.
	Patience time.Duration

	streams turns
}

// Aggregate says how one kind of stream is folded into its state.
type Aggregate[S any] struct {
	Events event.Catalog
	Evolve func(S, event.Event) S
}

// Load folds a stream. One that does not exist gives the zero state.
func (a Aggregate[S]) Load(ctx context.Context, s *Store, stream string) (S, error) {
	state, _, err := a.load(ctx, s, stream)
	return state, err
}

func (a Aggregate[S]) load(ctx context.Context, s *Store, stream string) (state S, at eventlog.Revision, err error) {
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

// Update appends what decide returns for the stream's state, and returns the
// state after it. If another process got there first, decide is asked again.
func (a Aggregate[S]) Update(ctx context.Context, s *Store, stream string, decide func(S) ([]event.Event, error)) (S, error) {
	state, earlier, err := a.Resume(ctx, s, stream, decide)
	if earlier != nil && err == nil {
		return a.Load(ctx, s, stream)
	}
	return state, err
}

// Resume is Update for a caller that needs to know when the write was left out
// for an earlier attempt's. It then returns that one's event in place of a state.
func (a Aggregate[S]) Resume(ctx context.Context, s *Store, stream string, decide func(S) ([]event.Event, error)) (state S, earlier *eventlog.Recorded, err error) {
	earlier, err = s.retry(ctx, stream, func() (at eventlog.Revision, events []event.Event, err error) {
		if state, at, err = a.load(ctx, s, stream); err != nil {
			return at, nil, err
		}
		events, err = decide(state)
		for _, e := range events {
			state = a.Evolve(state, e)
		}
		return at, events, err
	})
	return state, earlier, err
}

// UpdateIndexed is Update for a stream too long to fold. decide reads the
// model of the stream's name, which has caught up by then; had the stream
// moved on meanwhile, the append would conflict.
func (s *Store) UpdateIndexed(ctx context.Context, stream string, decide func() ([]event.Event, error)) error {
	_, err := s.retry(ctx, stream, func() (eventlog.Revision, []event.Event, error) {
		at, pos, err := s.Log.Last(ctx, stream)
		if err == nil {
			err = s.await(ctx, pos, stream)
		}
		if err != nil {
			return at, nil, err
		}
		events, err := decide()
		return at, events, err
	})
	return err
}

// Add appends events that depend on nothing before them.
func (s *Store) Add(ctx context.Context, stream string, events ...event.Event) error {
	_, err := s.retry(ctx, stream, func() (eventlog.Revision, []event.Event, error) {
		at, _, err := s.Log.Last(ctx, stream)
		return at, events, err
	})
	return err
}

// retry takes turns within the process, so only other processes cause conflicts.
func (s *Store) retry(ctx context.Context, stream string, decide func() (eventlog.Revision, []event.Event, error)) (earlier *eventlog.Recorded, err error) {
	done, err := s.streams.take(ctx, stream)
	if err != nil {
		return nil, err
	}
	defer done()
	for {
		at, events, failure := decide()
		if earlier, err := doneBefore(ctx, stream, events, failure); earlier != nil || err != nil {
			return earlier, err
		}
		if failure != nil || len(events) == 0 {
			return nil, failure
		}
		if err := s.Append(ctx, stream, at, events...); !errors.Is(err, eventlog.ErrConflict) {
			return nil, err
		}
	}
}

// Append records events at an expected revision, with their actor and cause.
// It refuses if a lock that ctx holds was lost.
func (s *Store) Append(ctx context.Context, stream string, at eventlog.Revision, events ...event.Event) error {
	actor, cause, err := origin(ctx)
	if err != nil {
		return err
	}
	records := make([]eventlog.Event, len(events))
	for i, e := range events {
		data, err := json.Marshal(e)
		if err != nil {
			return fmt.Errorf("encode %s: %w", e.EventType(), err)
		}
		records[i] = eventlog.Event{ID: uuid.New(), Type: e.EventType(), Data: data, Actor: actor, Time: Now(), Cause: cause}
	}
	if err := noteResult(ctx, records); err != nil {
		return err
	}
	if err := postgres.Confirm(ctx); err != nil {
		return err
	}
	if _, err := s.Log.Append(ctx, stream, at, records...); err != nil {
		return fmt.Errorf("append to %s: %w", stream, err)
	}
	return nil
}

// Now is the time as the log keeps it.
func Now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }

// CatchUp waits until the models reflect everything recorded so far.
func (s *Store) CatchUp(ctx context.Context, models ...string) error {
	head, err := s.Log.Head(ctx)
	if err != nil {
		return fmt.Errorf("find the head of the log: %w", err)
	}
	return s.await(ctx, head, models...)
}

// Settle lets a write be read before it is answered. The write is recorded
// already, so a model that lags or has halted does not fail it.
func (s *Store) Settle(ctx context.Context, models ...string) {
	if err := s.CatchUp(ctx, models...); err != nil && ctx.Err() == nil {
		s.Logger.Warn("a write was answered before it could be read everywhere", "error", err)
	}
}

func (s *Store) await(ctx context.Context, pos eventlog.Position, models ...string) error {
	bounded, cancel := context.WithTimeout(ctx, s.Patience)
	defer cancel()
	err := s.Models.Await(bounded, pos, models...)
	if err != nil && bounded.Err() != nil && ctx.Err() == nil {
		return fault.New(fault.Unavailable, "The read models are more than %s behind the log (--write-wait). Try again.", s.Patience)
	}
	return err
}
