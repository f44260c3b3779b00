package projector

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/messaging"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const (
	minBackoff = 50 * time.Millisecond
	maxBackoff = 10 * time.Second
	// maxTransientBackoff is short, so that work resumes soon after an outage.
	maxTransientBackoff = time.Second
	// retryWindow is how long to retry a transient error before halting.
	retryWindow = 3 * time.Second

	// A kill loses the batch that a build is at, so a batch that takes longer than buildBatchTime is halved.
	buildBatchTime  = 2 * time.Second
	firstBuildBatch = 32

	failureText = "a projection cannot go on"
)

func isTransient(err error) bool { return postgres.Transient(err) || postgres.Outage(err) != nil }

var retryTransient = middleware.Retry{
	ShouldRetry: func(attempt middleware.RetryParams) bool { return isTransient(attempt.Err) },
	MaxRetries:  math.MaxInt32, MaxElapsedTime: retryWindow,
	InitialInterval: minBackoff, MaxInterval: maxTransientBackoff, Multiplier: 1.5,
}

// route keeps a consumer at the head of the log. A failed batch is Nacked at
// once, and the source starts again with one event. Only a failure of a single
// event is retried, halts the consumer, and backs off.
func (r *Runner) route(c *consumer) messaging.Route {
	return messaging.Route{
		Name:   c.name,
		Source: func(ctx context.Context, send messaging.Send) { r.sendBatches(ctx, c, send) },
		Middleware: []message.HandlerMiddleware{
			forSingleEvents(new(backoff).middleware),
			(&messaging.ErrorLog{Logger: r.Logger, Text: failureText}).Middleware,
			forSingleEvents(c.haltOnError),
			forSingleEvents(retryTransient.Middleware),
		},
		Handle: func(msg *message.Message) error {
			b, err := batchOf(msg)
			if err != nil {
				return err
			}
			return c.commit(msg.Context(), b)
		},
	}
}

// sendBatches sends one message at a time, each from the stored checkpoint, so
// nothing is skipped or reordered.
func (r *Runner) sendBatches(ctx context.Context, c *consumer, send messaging.Send) {
	batches := c.newReader(r.Log)
	failures, pause := messaging.ErrorLog{Logger: r.Logger, Text: failureText}, backoff{}
	for ctx.Err() == nil {
		err := batches.sendNext(ctx, send)
		failures.Report(ctx, err, "name", c.name)
		pause.after(ctx, err)
	}
}

// sendNext sends a batch, and waits for more if the consumer is then up to date.
func (r *reader) sendNext(ctx context.Context, send messaging.Send) error {
	after, events, err := r.next(ctx)
	if err != nil {
		return err
	}
	if len(events) == 0 {
		return r.log.Wait(ctx, after)
	}
	last := events[len(events)-1].Position
	acked := send(r.newMessage(after, events))
	r.resize(acked)
	if at, _ := r.state(); !acked || at < last {
		return nil
	}
	return r.log.Wait(ctx, last)
}

func forSingleEvents(wrap message.HandlerMiddleware) message.HandlerMiddleware {
	return func(next message.HandlerFunc) message.HandlerFunc {
		wrapped := wrap(next)
		return func(msg *message.Message) ([]*message.Message, error) {
			if msg.Metadata.Get("events") == "1" {
				return wrapped(msg)
			}
			return next(msg)
		}
	}
}

// haltOnError records in the checkpoint which event failed, and why.
func (c *consumer) haltOnError(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		produced, err := next(msg)
		if err == nil || msg.Context().Err() != nil {
			return produced, err
		}
		b, _ := batchOf(msg)
		if len(b.events) == 0 { // the event is ignored, so it is not at fault
			return nil, err
		}
		problem := err
		if p, panicked := errors.AsType[middleware.RecoveredPanicError](err); panicked {
			problem = fmt.Errorf("panic: %v", p.V) // the stack is only for the log
		}
		return nil, errors.Join(eventError(b.events[0], err), c.halt(msg.Context(), b.after, eventError(b.events[0], problem)))
	}
}

func eventError(e eventlog.Recorded, cause error) error {
	return fmt.Errorf("event %d (%s, revision %d of %s): %w", e.Position, e.Type, e.Revision, e.Stream, cause)
}

// backoff is a delay that doubles with each failure in a row.
type backoff struct{ delay time.Duration }

func (b *backoff) after(ctx context.Context, err error) {
	if err == nil {
		b.delay = 0
		return
	}
	if b.delay = min(max(2*b.delay, minBackoff), maxBackoff); isTransient(err) {
		b.delay = min(b.delay, maxTransientBackoff)
	}
	wait.Sleep(ctx, b.delay, nil)
}

// middleware delays a Nack, since the source sends again at once.
func (b *backoff) middleware(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		produced, err := next(msg)
		b.after(msg.Context(), err)
		return produced, err
	}
}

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
	first, began := events[0], time.Now()
	err = catchPanic(func() error { return r.commit(ctx, r.newBatch(after, events)) })
	if r.resize(err == nil); err != nil && len(events) == 1 {
		return true, eventError(first, err)
	}
	if err == nil && time.Since(began) > buildBatchTime {
		r.limit = max(1, len(events)/2)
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
