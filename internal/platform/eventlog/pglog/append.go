package pglog

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const (
	maxGroupEvents = 1000
	maxGroupDelay  = 200 * time.Microsecond
	retryTimeout   = 15 * time.Second
	retryInterval  = 25 * time.Millisecond
)

// What append_events returns in place of a position.
const (
	conflict = -1
	reusedID = -2
)

// payloadSeparator never occurs in JSON. Joining with it avoids the escaping of an array.
const payloadSeparator = 0x1E

const unconfirmed = "The database cannot be reached, and did not confirm the write. Try again later."

type request struct {
	stream   string
	expected eventlog.Revision
	events   []eventlog.Event

	done     chan struct{}
	position eventlog.Position
	err      error
}

// Append implements eventlog.Log. Once the events are sent, it waits for the
// outcome even if ctx ends, so that the caller knows whether they were stored.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if err := errors.Join(ctx.Err(), eventlog.Validate(stream, events)); err != nil {
		return 0, fmt.Errorf("append to %.100q: %w", stream, err)
	}
	if len(events) == 0 {
		return l.checkRevision(ctx, stream, expected)
	}
	r := &request{stream: stream, expected: expected, events: events, done: make(chan struct{})}
	select {
	case l.requests <- r:
		<-r.done
		return r.position, r.err
	case <-l.closed:
		return 0, eventlog.ErrClosed
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

// checkRevision is an append of no events.
func (l *Log) checkRevision(ctx context.Context, stream string, expected eventlog.Revision) (eventlog.Position, error) {
	revision, position, err := l.Last(ctx, stream)
	if err == nil && revision != expected {
		return 0, fmt.Errorf("append to %s: %w", stream, eventlog.ErrConflict)
	}
	return position, err
}

// commitGroups writes all the appends that arrived during one commit with the
// next, so that they share the lock and the disk flush.
func (l *Log) commitGroups(ctx context.Context) {
	for usual := 1; ; {
		select {
		case <-ctx.Done():
			return
		case first := <-l.requests:
			gathered := l.gather(first, usual)
			usual = max(len(gathered), usual-1)
			for group, rest := splitIndependent(gathered); len(group) > 0; group, rest = splitIndependent(rest) {
				l.commit(ctx, group)
			}
		}
	}
}

func (l *Log) commit(ctx context.Context, group []*request) {
	l.committing.Lock()
	defer l.committing.Unlock()
	results, err := l.writeWithRetry(ctx, group)
	if err == nil {
		l.cache.add(addedEvents(group, results), time.Now())
	}
	for i, r := range group {
		if r.err = err; err == nil {
			l.head.Raise(eventlog.Position(results[i]))
			r.setResult(results[i])
		}
		close(r.done)
	}
}

// addedEvents lists what a commit put into the log, as a reader would find it there.
func addedEvents(group []*request, results []int64) (events []eventlog.Recorded) {
	headBefore := results[len(group)]
	for i, r := range group {
		if results[i] <= headBefore { // refused, or an idempotent retry
			continue
		}
		first := eventlog.Position(results[i]) - eventlog.Position(len(r.events)-1)
		for n, e := range r.events {
			e.Data, e.Time = bytes.Clone(e.Data), storedTime(e.Time)
			events = append(events, eventlog.Recorded{
				Event: e, Stream: r.stream, Revision: r.expected + 1 + eventlog.Revision(n), Position: first + eventlog.Position(n),
			})
		}
	}
	return events
}

func storedTime(t time.Time) time.Time { return t.UTC().Truncate(time.Microsecond) }

// splitIndependent defers each request that shares a stream or an id with an
// earlier one, as its outcome depends on that one's.
func splitIndependent(requests []*request) (group, rest []*request) {
	streams, ids := map[string]bool{}, map[uuid.UUID]bool{}
	for _, r := range requests {
		shares := streams[r.stream]
		streams[r.stream] = true
		for _, e := range r.events {
			shares, ids[e.ID] = shares || ids[e.ID], true
		}
		if shares {
			rest = append(rest, r)
		} else {
			group = append(group, r)
		}
	}
	return group, rest
}

// gather waits briefly for the usual number of requests. The callers of the last
// commit are likely to append again, and a commit costs far more than an event.
func (l *Log) gather(first *request, usual int) []*request {
	group, began := []*request{first}, time.Now()
	for size := len(first.events); size < maxGroupEvents; {
		select {
		case r := <-l.requests:
			group, size = append(group, r), size+len(r.events)
		default:
			if len(group) >= usual || time.Since(began) > maxGroupDelay {
				return group
			}
			runtime.Gosched() // a timer would take a millisecond
		}
	}
	return group
}

func (r *request) setResult(result int64) {
	switch result {
	case conflict:
		r.err = fmt.Errorf("append to %s: %w", r.stream, eventlog.ErrConflict)
	case reusedID:
		r.err = fmt.Errorf("append to %s: an event's id is already in use", r.stream)
	default:
		r.position = eventlog.Position(result)
	}
}

// writeWithRetry retries a group whose connection was lost. If the first try was
// committed after all, the second finds its events by their ids.
func (l *Log) writeWithRetry(open context.Context, group []*request) (results []int64, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(open), retryTimeout)
	defer cancel()
	for args := columns(group); ; {
		err = l.appendGroup.QueryRowContext(ctx, args...).Scan(pq.Array(&results))
		switch {
		case err == nil:
			return results, nil
		case ctx.Err() == nil && !postgres.Transient(err):
			return nil, fmt.Errorf("append to the log: %w", err)
		case !wait.Sleep(open, retryInterval, nil) || ctx.Err() != nil:
			return nil, &fault.Outage{Kind: fault.Unavailable, Notice: unconfirmed, Cause: err}
		}
	}
}

func columns(group []*request) []any {
	var streams, ids, types, actors, times, causes pq.StringArray
	var payloads [][]byte
	var expected, sizes pq.Int64Array
	for _, r := range group {
		streams, expected, sizes = append(streams, r.stream), append(expected, int64(r.expected)), append(sizes, int64(len(r.events)))
		for _, e := range r.events {
			ids, types, payloads = append(ids, e.ID.String()), append(types, e.Type), append(payloads, e.Data)
			actors, causes = append(actors, e.Actor), append(causes, e.Cause)
			times = append(times, storedTime(e.Time).Format(time.RFC3339Nano))
		}
	}
	return []any{streams, expected, sizes, ids, types, bytes.Join(payloads, []byte{payloadSeparator}), actors, times, causes}
}
