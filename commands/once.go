package commands

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// Repeatable marks the steps that are idempotent in themselves. A request that
// is repeated with its key takes these again. Of its other writes, it leaves
// out each whose stream has such an event from an earlier attempt.
func Repeatable(ctx context.Context) context.Context { return idempotency.Without(ctx) }

type resultKey struct{}

// Yielding names the variable in which a decision leaves a result that its
// events do not tell. If the write is left out, it gets the earlier attempt's.
func Yielding[T any](ctx context.Context, result *T) context.Context {
	return context.WithValue(ctx, resultKey{}, result)
}

// Earlier lists what earlier attempts at the request recorded; nothing if it has no key.
func Earlier(ctx context.Context, wanted func(eventlog.Recorded) bool) ([]eventlog.Recorded, error) {
	attempt := idempotency.From(ctx)
	if attempt == nil {
		return nil, nil
	}
	all, err := attempt.Earlier(ctx)
	var found []eventlog.Recorded
	for _, e := range all {
		if wanted(e) {
			found = append(found, e)
		}
	}
	return found, err
}

// doneBefore finds the event that makes a decision needless. A refusal, or a
// decision to do nothing, may be the very effect of that event.
func doneBefore(ctx context.Context, stream string, decided []event.Event, failure error) (*eventlog.Recorded, error) {
	if postgres.Outage(failure) != nil || fault.Is(failure, fault.Unavailable) {
		return nil, nil
	}
	earlier, err := Earlier(ctx, func(e eventlog.Recorded) bool {
		alike := slices.ContainsFunc(decided, func(d event.Event) bool { return d.EventType() == e.Type })
		return e.Stream == stream && (alike || len(decided) == 0 || failure != nil)
	})
	if err != nil || len(earlier) == 0 {
		return nil, err
	}
	return &earlier[0], recallResult(ctx, earlier[0].ID)
}

// noteResult comes before the append, so each of its events has the note.
func noteResult(ctx context.Context, events []eventlog.Event) error {
	attempt, result := idempotency.From(ctx), ctx.Value(resultKey{})
	for i := 0; attempt != nil && result != nil && i < len(events); i++ {
		if i > 0 && events[i].Type == events[i-1].Type {
			continue // only the first of a kind is ever found
		}
		if err := attempt.Note(ctx, nil, events[i].ID.String(), result); err != nil {
			return err
		}
	}
	return nil
}

func recallResult(ctx context.Context, id uuid.UUID) error {
	result := ctx.Value(resultKey{})
	if result == nil {
		return nil
	}
	reflect.ValueOf(result).Elem().SetZero()
	found, err := idempotency.From(ctx).Recall(ctx, nil, id.String(), result)
	if err == nil && !found {
		return fmt.Errorf("the result of event %s was not kept", id)
	}
	return err
}
