// Package commands holds the loop that every write shares: load, decide, append,
// and retry on a conflict.
//
// Its sub-packages hold the use cases. Each is a struct that names its caller,
// with a Run method that checks the caller's rights and returns a result. Only
// a package's routes.go knows HTTP.
package commands

import (
	"cmp"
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
	"pressmark/internal/platform/wait"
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
	// WaitTimeout bounds each wait for a read model.
	WaitTimeout time.Duration
	// Lease is how long a cache on any node may go on without hearing of a change. Confirm waits it out.
	Lease time.Duration
	// Deprecated: use WaitTimeout.
	Patience time.Duration

	streams wait.KeyedMutex
	// A view from Holding has these set. It shares the mutexes of its root.
	root  *Store
	locks []*postgres.HeldLock
}

// decision is what to append to a stream, and at which revision.
type decision struct {
	at     eventlog.Revision
	events []event.Event
	result any // kept for an idempotent retry, unless nil
}

// UpdateIndexed is Aggregate.Update for a stream too long to fold. decide reads
// the read model named after the stream, which has caught up by then. If the
// stream grows meanwhile, the append conflicts and decide runs again.
func (s *Store) UpdateIndexed(ctx context.Context, stream string, decide func() ([]event.Event, error)) error {
	_, err := s.update(ctx, stream, func() (d decision, err error) {
		if d.at, err = s.awaitIndex(ctx, stream); err == nil {
			d.events, err = decide()
		}
		return d, err
	})
	return err
}

// UpdateWithResult is UpdateIndexed for a decision with a result. On an
// idempotent retry, the append is skipped and the first result is returned.
func UpdateWithResult[R any](ctx context.Context, s *Store, stream string, decide func() ([]event.Event, R, error)) (result R, err error) {
	earlier, err := s.update(ctx, stream, func() (d decision, err error) {
		if d.at, err = s.awaitIndex(ctx, stream); err == nil {
			d.events, result, err = decide()
		}
		d.result = result
		return d, err
	})
	if earlier != nil {
		return savedResult[R](ctx, *earlier)
	}
	return result, err
}

func (s *Store) awaitIndex(ctx context.Context, stream string) (eventlog.Revision, error) {
	at, pos, err := s.Log.Last(ctx, stream)
	if err != nil {
		return at, err
	}
	return at, s.await(ctx, pos, stream)
}

// Add appends events that depend on nothing before them.
func (s *Store) Add(ctx context.Context, stream string, events ...event.Event) error {
	_, err := s.update(ctx, stream, func() (decision, error) {
		at, _, err := s.Log.Last(ctx, stream)
		return decision{at: at, events: events}, err
	})
	return err
}

// update decides and appends until there is no conflict. If an earlier attempt
// at the request has made the append already, it returns that attempt's event.
func (s *Store) update(ctx context.Context, stream string, decide func() (decision, error)) (earlier *eventlog.Recorded, err error) {
	unlock, err := s.LockStream(ctx, stream)
	if err != nil {
		return nil, err
	}
	defer unlock()
	for {
		d, refusal := decide()
		if earlier, err := earlierAppend(ctx, stream, d.events, refusal); earlier != nil || err != nil {
			return earlier, err
		}
		if refusal != nil || len(d.events) == 0 {
			return nil, refusal
		}
		if err := s.append(ctx, stream, d); !errors.Is(err, eventlog.ErrConflict) {
			return nil, err
		}
	}
}

// Append records events at an expected revision, with their actor and cause.
func (s *Store) Append(ctx context.Context, stream string, at eventlog.Revision, events ...event.Event) error {
	return s.append(ctx, stream, decision{at: at, events: events})
}

func (s *Store) append(ctx context.Context, stream string, d decision) error {
	actor, cause, err := origin(ctx)
	if err != nil {
		return err
	}
	records := make([]eventlog.Event, len(d.events))
	for i, e := range d.events {
		data, err := json.Marshal(e)
		if err != nil {
			return fmt.Errorf("encode %s: %w", e.EventType(), err)
		}
		records[i] = eventlog.Event{ID: uuid.New(), Type: e.EventType(), Data: data, Actor: actor, Time: Now(), Cause: cause}
	}
	if err := saveResult(ctx, records, d.result); err != nil {
		return err
	}
	for _, lock := range s.locks {
		if err := lock.Confirm(ctx); err != nil {
			return err
		}
	}
	if _, err := s.Log.Append(ctx, stream, d.at, records...); err != nil {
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

// Settle is CatchUp before a reply, so that clients read their own writes. Name the models that the
// write touches. It is recorded already, so a lagging or halted model is only logged.
func (s *Store) Settle(ctx context.Context, models ...string) {
	if err := s.CatchUp(ctx, models...); err != nil && ctx.Err() == nil {
		s.Logger.Warn("a write was answered before it could be read everywhere", "error", err)
	}
}

// Confirm is Settle for a write that takes something away from readers. Such a
// write is not answered with success until the model that decides has applied it.
func (s *Store) Confirm(ctx context.Context, model string) error {
	err := s.CatchUp(ctx, model)
	if fault.Is(err, fault.Unavailable) {
		return fault.New(fault.Unavailable, "The change is recorded, and takes effect once the read model %s has caught up with it.", model)
	}
	if err == nil {
		wait.Sleep(ctx, s.Lease, nil)
	}
	return err
}

func (s *Store) waitTimeout() time.Duration { return cmp.Or(s.WaitTimeout, s.Patience) }

// idleAfter is how long a request waits for a model before it lets another work in its place.
const idleAfter = 250 * time.Millisecond

func (s *Store) await(ctx context.Context, pos eventlog.Position, models ...string) error {
	bounded, cancel := context.WithTimeout(ctx, s.waitTimeout())
	defer cancel()
	brief, cancelBrief := context.WithTimeout(bounded, idleAfter)
	defer cancelBrief()
	err := s.Models.Await(brief, pos, models...)
	if err != nil && brief.Err() != nil {
		resume, _ := wait.Idle(ctx) // with too many waiters, this one keeps its place
		err = s.Models.Await(bounded, pos, models...)
		resume()
	}
	if err != nil && bounded.Err() != nil && ctx.Err() == nil {
		return fault.New(fault.Unavailable, "The read models are more than %s behind the log (--write-wait). Try again.", s.waitTimeout())
	}
	return err
}
