package projector

import (
	"context"
	"fmt"

	"pressmark/internal/platform/eventlog"
)

// reader reads the events past a consumer's checkpoint, in batches.
type reader struct {
	*consumer
	log   eventlog.Log
	limit int
}

func (c *consumer) newReader(log eventlog.Log) *reader { return &reader{c, log, batchSize} }

func (r *reader) next(ctx context.Context) (after eventlog.Position, events []eventlog.Recorded, err error) {
	stored, err := r.load(ctx)
	if err != nil {
		return 0, nil, err
	}
	if stored.Version != r.version {
		return 0, nil, fmt.Errorf("it is stored at version %d and this process has version %d: another release is running", stored.Version, r.version)
	}
	r.observe(stored.Position, stored.Problem)
	events, err = r.log.Tail(ctx, stored.Position, r.limit)
	return stored.Position, events, err
}

// resize starts again from one event after a failure, and doubles after a
// success. So all events before a failing one are applied, and it fails alone.
func (r *reader) resize(succeeded bool) {
	if r.limit = min(2*r.limit, batchSize); !succeeded {
		r.limit = 1
	}
}

// applyNext commits one batch without the Router. It is for a rebuild or a
// comparison, which ends at an event that fails.
func (r *reader) applyNext(ctx context.Context) (more bool, err error) {
	after, events, err := r.next(ctx)
	if err != nil || len(events) == 0 {
		return false, err
	}
	first := events[0]
	err = catchPanic(func() error { return r.commit(ctx, r.newBatch(after, events)) })
	if r.resize(err == nil); err != nil && len(events) == 1 {
		return true, eventError(first, err)
	}
	return true, ctx.Err()
}

func catchPanic(work func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	return work()
}
