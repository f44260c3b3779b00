package projector

import (
	"context"
	"errors"
	"fmt"
	"time"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/relay"
	"pressmark/internal/platform/wait"
)

const (
	firstRetry = 50 * time.Millisecond
	lastRetry  = 10 * time.Second
	// lostRetry is the longest wait for a database or a blob store that is out of reach.
	lostRetry = time.Second
	// excuseTime is how long one event may fail for what looks like bad luck.
	excuseTime = 3 * time.Second
)

// reader hands a consumer its batches. After a failure it halves them, until
// all before the failing event is applied and that event stands alone.
type reader struct {
	*consumer
	log     eventlog.Log
	deliver relay.Deliver[*batch]
	limit   int
	excused eventlog.Position // the last event to fail for what looked like bad luck
	since   time.Time         // of its first failure
}

// step applies one batch. It returns the checkpoint that it left, and whether
// there was anything to apply.
func (r *reader) step(ctx context.Context) (at eventlog.Position, more bool, err error) {
	stored, err := r.load(ctx)
	if err != nil {
		return 0, false, err
	}
	if stored.Version != r.version {
		return 0, false, fmt.Errorf("it is stored at version %d and this process has version %d: another release is running", stored.Version, r.version)
	}
	at = stored.Position
	r.observe(at, stored.Problem)
	events, err := r.log.Tail(ctx, at, r.limit)
	if err != nil || len(events) == 0 {
		return at, false, err
	}
	b := &batch{after: at, events: events, reached: at}
	switch err = r.deliver(ctx, b); {
	case err == nil || errors.Is(err, errOvertaken):
		r.limit = min(2*r.limit, batchSize)
		return b.reached, true, nil
	case ctx.Err() != nil:
		return at, true, ctx.Err()
	case len(events) > 1:
		if r.limit = len(events) / 2; passing(err) {
			r.limit = 1 // each try at an outage may be slow, and no event is to be found
		}
		return at, true, nil
	}
	return at, true, r.blame(ctx, at, events[0], err)
}

// blame halts the consumer on an event, unless the failure looks like a lost
// connection and has only just begun.
func (r *reader) blame(ctx context.Context, at eventlog.Position, e eventlog.Recorded, cause error) error {
	r.limit = 1
	cause = fmt.Errorf("event %d (%s, revision %d of %s): %w", e.Position, e.Type, e.Revision, e.Stream, cause)
	if r.excused != e.Position {
		r.excused, r.since = e.Position, time.Now()
	}
	if passing(cause) && time.Since(r.since) < excuseTime {
		return cause
	}
	return errors.Join(cause, r.halt(ctx, at, cause))
}

func passing(err error) bool { return postgres.Transient(err) || postgres.Outage(err) != nil }

// feed keeps a consumer at the head of the log.
func (r *Runner) feed(ctx context.Context, c *consumer, deliver relay.Deliver[*batch]) {
	source := &reader{consumer: c, log: r.Log, deliver: deliver, limit: batchSize}
	waiting := false // for the end of an outage, which is logged once
	for delay := firstRetry; ctx.Err() == nil; {
		at, _, err := source.step(ctx)
		if err == nil {
			err = r.Log.Wait(ctx, at)
		}
		if err == nil || ctx.Err() != nil {
			delay, waiting = firstRetry, false
			continue
		}
		if passing(err) {
			delay = min(delay, lostRetry)
		}
		outage := postgres.Outage(err) != nil
		if !outage || !waiting {
			r.report(c.name, err, delay)
		}
		waiting = outage
		wait.Sleep(ctx, delay, nil)
		delay = min(2*delay, lastRetry)
	}
}

func (r *Runner) report(name string, err error, delay time.Duration) {
	attrs := []any{"name", name, "error", err, "retry_in", delay}
	if p, panicked := errors.AsType[panicError](err); panicked {
		attrs = append(attrs, "stack", string(p.stack))
	}
	r.Logger.Error("a projection cannot go on", attrs...)
}
