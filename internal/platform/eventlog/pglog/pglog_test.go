package pglog_test

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/logtest"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func open(t testing.TB, db *sqlx.DB, url string) *pglog.Log {
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, log.Close()) })
	return log
}

func TestConformance(t *testing.T) {
	logtest.Run(t, func(t *testing.T) (eventlog.Log, eventlog.Log) {
		db, url := pgtest.Open(t)
		return open(t, db, url), open(t, db, url)
	})
}

func TestAnIDSentToManyStreamsAtOnceIsStoredOnce(t *testing.T) {
	db, url := pgtest.Open(t)
	log, shared := open(t, db, url), logtest.Events(1)
	var group errgroup.Group
	var winners atomic.Int32
	for i := range 20 {
		group.Go(func() error {
			_, err := log.Append(t.Context(), fmt.Sprint("rival-", i), eventlog.NoStream, shared...)
			if err == nil {
				winners.Add(1)
			} else if !strings.Contains(err.Error(), "already in use") {
				return err
			}
			return nil
		})
	}
	require.NoError(t, group.Wait())
	require.EqualValues(t, 1, winners.Load())
}

func TestUnstorableEventsAreRefused(t *testing.T) {
	db, url := pgtest.Open(t)
	log := open(t, db, url)
	used := logtest.Events(1)
	_, err := log.Append(t.Context(), "first", eventlog.NoStream, used...)
	require.NoError(t, err)
	for want, spoil := range map[string]func(*eventlog.Event){
		"not JSON":        func(e *eventlog.Event) { e.Data = []byte(`{`) },
		"in UTF-8":        func(e *eventlog.Event) { e.Data = []byte("\"\xff\"") },
		"must be text":    func(e *eventlog.Event) { e.Actor = "a\x00" },
		"id of its own":   func(e *eventlog.Event) { e.ID = uuid.Nil },
		"already in use":  func(e *eventlog.Event) { e.ID = used[0].ID },
		"the year 100000": func(e *eventlog.Event) { e.Time = time.Date(100000, 1, 1, 0, 0, 0, 0, time.UTC) },
	} {
		events := logtest.Events(2)
		spoil(&events[1])
		_, err := log.Append(t.Context(), "second", eventlog.NoStream, events...)
		require.ErrorContains(t, err, want)
	}
	head, err := log.Head(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, 1, head)

	require.NoError(t, log.Close())
	_, err = log.Append(t.Context(), "second", eventlog.NoStream, logtest.Events(1)...)
	require.True(t, fault.Is(err, fault.Unavailable), err)
}

func TestCutConnectionsLoseAndRepeatNothing(t *testing.T) {
	const writers, each = 8, 150
	db, url := pgtest.Open(t)
	log := open(t, db, url)
	var cuts atomic.Int64
	err := appendAtOnce(writers, each, func(stream string, expected eventlog.Revision, e eventlog.Event) error {
		if expected%25 == 0 { // the other writers are in mid-append
			var n int64
			assert.NoError(t, db.Get(&n, `SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
				WHERE datname = current_database() AND query LIKE 'SELECT public.append_events%'`))
			cuts.Add(n)
		}
		_, err := log.Append(t.Context(), stream, expected, e)
		return err
	})
	require.Positive(t, cuts.Load())
	require.NoError(t, err)
	events, err := log.ReadAll(t.Context(), 0, 2*writers*each)
	require.NoError(t, err)
	require.Len(t, events, writers*each)
	require.EqualValues(t, writers*each, events[len(events)-1].Position)
}

func appendAtOnce(writers, each int, add func(string, eventlog.Revision, eventlog.Event) error) error {
	var group errgroup.Group
	data := fmt.Appendf(nil, "%q", strings.Repeat("x", 500))
	for range writers {
		group.Go(func() error {
			stream := uuid.NewString()
			for i, e := range logtest.Events(each) {
				e.Data = data
				if err := add(stream, eventlog.Revision(i-1), e); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// BenchmarkAppend compares the ordered log with plain concurrent inserts, which
// a tailing reader cannot follow, on a server that flushes to disk.
func BenchmarkAppend(b *testing.B) {
	const rounds, writers, each = 25, 16, 200
	server, err := postgres.StartPrivate(b.Context(), pgtest.Dir(b))
	require.NoError(b, err)
	b.Cleanup(func() { require.NoError(b, server.Stop()) })
	db, err := postgres.Open(b.Context(), server.URL())
	require.NoError(b, err)
	require.NoError(b, postgres.Migrate(b.Context(), db))
	db.MustExec(`CREATE TABLE plain (LIKE events INCLUDING ALL); CREATE SEQUENCE plain_position`)
	log := open(b, db, server.URL())
	timed := func(add func(string, eventlog.Revision, eventlog.Event) error) float64 {
		start := time.Now()
		require.NoError(b, appendAtOnce(writers, each, add))
		return time.Since(start).Seconds()
	}
	var plain, grouped float64
	for round := range rounds {
		plain += timed(func(stream string, expected eventlog.Revision, e eventlog.Event) error {
			_, err := db.Exec(`INSERT INTO plain VALUES (nextval('plain_position'), $1, $2, $3, $4, $5, '', $6, '')`,
				stream, expected+1, e.ID, e.Type, string(e.Data), e.Time)
			return err
		})
		var reader errgroup.Group
		reader.Go(func() error { return tail(b.Context(), log, eventlog.Position(round*writers*each), writers*each) })
		grouped += timed(func(stream string, expected eventlog.Revision, e eventlog.Event) error {
			_, err := log.Append(b.Context(), stream, expected, e)
			return err
		})
		require.NoError(b, reader.Wait())
	}
	bench.Report(b, bench.Row{
		Work: "Durable appends by 16 writers, all seen by a tailing reader", Beside: "plain concurrent inserts",
		Ours: rounds * writers * each / grouped, Theirs: rounds * writers * each / plain, Unit: "a second", AtLeast: 1,
	})
}

// tail follows the log, and fails if it misses an event.
func tail(ctx context.Context, log eventlog.Log, at, count eventlog.Position) error {
	for end := at + count; at < end; {
		if err := log.Wait(ctx, at); err != nil {
			return err
		}
		events, err := log.Tail(ctx, at, 500)
		if err != nil {
			return err
		}
		for _, e := range events {
			if at++; e.Position != at {
				return fmt.Errorf("event %d was missed", at)
			}
		}
	}
	return nil
}
