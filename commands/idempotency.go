package commands

import (
	"context"
	"fmt"
	"slices"

	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
)

// Repeatable marks work that is idempotent by itself, so a request that is
// retried with its Idempotency-Key runs it again. Any other append is skipped
// if an earlier attempt appended the same type of event to the same stream.
func Repeatable(ctx context.Context) context.Context { return idempotency.Without(ctx) }

// Earlier lists the matching events that earlier attempts at the request
// recorded. There are none for a request without an Idempotency-Key.
func Earlier(ctx context.Context, match func(eventlog.Recorded) bool) ([]eventlog.Recorded, error) {
	attempt := idempotency.From(ctx)
	if attempt == nil {
		return nil, nil
	}
	all, err := attempt.Earlier(ctx)
	return slices.DeleteFunc(slices.Clone(all), func(e eventlog.Recorded) bool { return !match(e) }), err
}

// earlierAppend finds the event of an earlier attempt that makes this append
// needless. A refusal, or a decision to do nothing, may be caused by that event.
func earlierAppend(ctx context.Context, stream string, decided []event.Event, refusal error) (*eventlog.Recorded, error) {
	if postgres.Outage(refusal) != nil || fault.Is(refusal, fault.Unavailable) {
		return nil, nil
	}
	earlier, err := Earlier(ctx, func(e eventlog.Recorded) bool {
		sameType := slices.ContainsFunc(decided, func(d event.Event) bool { return event.Is(e.Type, d) })
		return e.Stream == stream && (sameType || len(decided) == 0 || refusal != nil)
	})
	if err != nil || len(earlier) == 0 {
		return nil, err
	}
	return &earlier[0], nil
}

// saveResult keeps a decision's result under the ids of its events. It runs
// before the append, so a retry that finds an event also finds the result.
func saveResult(ctx context.Context, events []eventlog.Event, result any) error {
	attempt := idempotency.From(ctx)
	for i := 0; attempt != nil && result != nil && i < len(events); i++ {
		if i > 0 && events[i].Type == events[i-1].Type {
			continue // earlierAppend finds only the first of a type
		}
		if err := attempt.SaveResult(ctx, nil, events[i].ID.String(), result); err != nil {
			return err
		}
	}
	return nil
}

func savedResult[R any](ctx context.Context, earlier eventlog.Recorded) (result R, err error) {
	found, err := idempotency.From(ctx).LoadResult(ctx, nil, earlier.ID.String(), &result)
	if err == nil && !found {
		err = fmt.Errorf("the result of event %s was not kept", earlier.ID)
	}
	return result, err
}
