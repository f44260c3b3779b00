// Package logtest is the conformance suite of the event log's stores.
package logtest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/eventlog"
)

// Open returns two handles on one new, empty log, as two processes have them.
type Open func(t *testing.T) (log, other eventlog.Log)

// Run checks all that the port promises.
func Run(t *testing.T, open Open) {
	for name, check := range map[string]func(*testing.T, eventlog.Log, eventlog.Log){
		"an empty log":                        empty,
		"events read back as written":         roundTrip,
		"a wrong revision is a conflict":      conflicts,
		"an append is idempotent":             idempotency,
		"an append is whole or not at all":    atomicity,
		"reading everything in pages":         paging,
		"one concurrent append wins":          concurrentAppends,
		"a long stream is read whole":         long,
		"a tailing reader misses nothing":     tailing,
		"waiting ends with an event or a ctx": waiting,
	} {
		t.Run(name, func(t *testing.T) {
			log, other := open(t)
			check(t, log, other)
		})
	}
}

// Events makes n distinct events.
func Events(n int) []eventlog.Event {
	events := make([]eventlog.Event, n)
	for i := range events {
		events[i] = eventlog.Event{ID: uuid.New(), Type: "test.Happened.v1", Data: fmt.Appendf(nil, `{"n":%d}`, i), Time: time.Now()}
	}
	return events
}

func add(t *testing.T, log eventlog.Log, stream string, expected eventlog.Revision, events ...eventlog.Event) eventlog.Position {
	t.Helper()
	position, err := log.Append(t.Context(), stream, expected, events...)
	require.NoError(t, err)
	return position
}

func all(t *testing.T, log eventlog.Log) []eventlog.Recorded {
	t.Helper()
	events, err := log.ReadAll(t.Context(), 0, 100_000)
	require.NoError(t, err)
	return events
}

func empty(t *testing.T, log, _ eventlog.Log) {
	require.Empty(t, all(t, log))
	head, err := log.Head(t.Context())
	require.NoError(t, err)
	require.Zero(t, head)
	events, err := log.ReadStream(t.Context(), "none")
	require.NoError(t, err)
	require.Empty(t, events)
	revision, position, err := log.Last(t.Context(), "none")
	require.NoError(t, err)
	require.Equal(t, eventlog.NoStream, revision)
	require.Zero(t, position)
}

func roundTrip(t *testing.T, log, other eventlog.Log) {
	const stream = `book-"製作", it's`
	e := eventlog.Event{
		ID: uuid.New(), Type: "test.Odd.v1", Actor: `a\"{,}NULL`, Cause: "request-1",
		Data: json.RawMessage(`{"z": 1.10, "a":"\u0000 \ud800 é \\", "long":"` + strings.Repeat("x", 200_000) + `"}`),
		Time: time.Date(2026, 3, 4, 5, 6, 7, 123456789, time.FixedZone("", 3600)),
	}
	position := add(t, log, stream, eventlog.NoStream, e)
	e.Time = time.Date(2026, 3, 4, 4, 6, 7, 123456000, time.UTC)
	want := []eventlog.Recorded{{Event: e, Stream: stream, Revision: 0, Position: position}}
	events, err := other.ReadStream(t.Context(), stream)
	require.NoError(t, err)
	require.Equal(t, want, events)
	require.Equal(t, want, all(t, other))
	events, err = log.Tail(t.Context(), 0, 10)
	require.NoError(t, err)
	require.Equal(t, want, events)
}

func conflicts(t *testing.T, log, other eventlog.Log) {
	_, err := log.Append(t.Context(), "a", 0, Events(1)...)
	require.ErrorIs(t, err, eventlog.ErrConflict)
	add(t, log, "a", eventlog.NoStream, Events(2)...)
	for _, wrong := range []eventlog.Revision{eventlog.NoStream, 0, 2} {
		_, err := other.Append(t.Context(), "a", wrong, Events(1)...)
		require.ErrorIs(t, err, eventlog.ErrConflict)
	}
	last := add(t, other, "a", 1, Events(1)...)
	head := add(t, log, "b", eventlog.NoStream, Events(1)...)
	revision, position, err := log.Last(t.Context(), "a")
	require.NoError(t, err)
	require.Equal(t, eventlog.Revision(2), revision)
	require.Equal(t, last, position)
	position, err = other.Head(t.Context())
	require.NoError(t, err)
	require.Equal(t, head, position)
}

func idempotency(t *testing.T, log, other eventlog.Log) {
	events := Events(3)
	first := add(t, log, "a", eventlog.NoStream, events...)
	add(t, log, "a", 2, Events(1)...)
	events[0].Time = events[0].Time.Add(time.Hour) // a retry keeps only the ids
	require.Equal(t, first, add(t, other, "a", eventlog.NoStream, events...))
	require.Len(t, all(t, log), 4)
	followed, err := other.Tail(t.Context(), 0, 1)
	require.NoError(t, err)
	require.Equal(t, all(t, log)[:1], followed, "the first attempt is kept")
}

func atomicity(t *testing.T, log, _ eventlog.Log) {
	first := Events(1)
	add(t, log, "a", eventlog.NoStream, first...)
	_, err := log.Append(t.Context(), "a", eventlog.NoStream, append(first, Events(2)...)...)
	require.ErrorIs(t, err, eventlog.ErrConflict)
	require.Len(t, all(t, log), 1)
}

func paging(t *testing.T, log, _ eventlog.Log) {
	add(t, log, "a", eventlog.NoStream, Events(3)...)
	add(t, log, "b", eventlog.NoStream, Events(2)...)
	add(t, log, "a", 2, Events(2)...)
	var read []string
	for after, more := eventlog.Position(0), true; more; {
		page, err := log.ReadAll(t.Context(), after, 2)
		require.NoError(t, err)
		require.LessOrEqual(t, len(page), 2)
		for _, e := range page {
			require.Greater(t, e.Position, after)
			after, read = e.Position, append(read, fmt.Sprint(e.Stream, e.Revision))
		}
		more = len(page) > 0
	}
	require.Equal(t, []string{"a0", "a1", "a2", "b0", "b1", "a3", "a4"}, read)
}

func long(t *testing.T, log, other eventlog.Log) {
	add(t, log, "a", eventlog.NoStream, Events(1000)...)
	last := add(t, log, "a", 999, Events(201)...)
	add(t, log, "b", eventlog.NoStream, Events(1)...)
	events, err := other.ReadStream(t.Context(), "a")
	require.NoError(t, err)
	require.Len(t, events, 1201)
	var between []eventlog.Recorded
	for e, err := range eventlog.Between(t.Context(), other, events[0].Position, last) {
		require.NoError(t, err)
		between = append(between, e)
	}
	require.Equal(t, events[1:], between)
}

func concurrentAppends(t *testing.T, log, other eventlog.Log) {
	const n = 20
	var group errgroup.Group
	var winners atomic.Int32
	for i := range n {
		handle := []eventlog.Log{log, other}[i%2]
		group.Go(func() error {
			_, err := handle.Append(t.Context(), "contested", eventlog.NoStream, Events(2)...)
			if err == nil {
				winners.Add(1)
			} else if !errors.Is(err, eventlog.ErrConflict) {
				return err
			}
			return nil
		})
		group.Go(func() error { // must not fail with a conflict in the same group
			_, err := handle.Append(t.Context(), fmt.Sprint("own-", i), eventlog.NoStream, Events(1)...)
			return err
		})
	}
	require.NoError(t, group.Wait())
	require.EqualValues(t, 1, winners.Load())
	require.Len(t, all(t, log), 2+n)
}

func tailing(t *testing.T, log, other eventlog.Log) {
	const writers, each = 16, 40
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var group errgroup.Group
	for w := range writers {
		group.Go(func() (err error) {
			for i := 0; i < each && err == nil; i++ {
				_, err = []eventlog.Log{log, other}[w%2].Append(ctx, fmt.Sprint("s", w), eventlog.Revision(i-1), Events(1)...)
			}
			return err
		})
	}
	var seen []eventlog.Recorded
	for after := eventlog.Position(0); len(seen) < writers*each; after = seen[len(seen)-1].Position {
		require.NoError(t, log.Wait(ctx, after))
		events, err := log.Tail(ctx, after, 50)
		require.NoError(t, err)
		require.LessOrEqual(t, len(events), 50)
		require.NotEmpty(t, events, "Wait returned with nothing to read")
		seen = append(seen, events...)
	}
	require.NoError(t, group.Wait())
	require.Equal(t, all(t, other), seen)
}

func waiting(t *testing.T, log, other eventlog.Log) {
	position := add(t, log, "a", eventlog.NoStream, Events(1)...)
	require.NoError(t, log.Wait(t.Context(), 0))
	brief, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	require.ErrorIs(t, log.Wait(brief, position), context.DeadlineExceeded)

	generous, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	woken := make(chan error)
	go func() { woken <- log.Wait(generous, position) }()
	add(t, other, "a", 0, Events(1)...)
	require.NoError(t, <-woken)
}
