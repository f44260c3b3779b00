package projector_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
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
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/logtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/projectortest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// tally has a row for each event applied, so a repeat would show.
func tally(before func(eventlog.Recorded) error) projector.Model {
	return projector.Model{
		Name: "tally", Version: 1, Schema: `CREATE TABLE seen (position bigint); CREATE INDEX seen_position ON seen (position)`,
		Handler: projector.Handler{Apply: func(ctx context.Context, tx *sqlx.Tx, events []eventlog.Recorded) (err error) {
			for i := 0; i < len(events) && err == nil; i++ {
				if _, err = tx.ExecContext(ctx, `INSERT INTO seen VALUES ($1)`, events[i].Position); err == nil && before != nil {
					err = before(events[i])
				}
			}
			return err
		}},
	}
}

type fixture struct {
	*testing.T
	projector.Config
}

func newFixture(t *testing.T, models ...projector.Model) *fixture {
	db, url := pgtest.Open(t)
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	return &fixture{t, projector.Config{DB: db, URL: url, Log: log, Logger: slog.New(slog.DiscardHandler), Models: models}}
}

func (s *fixture) start(role func(*projector.Runner, context.Context) error) (r *projector.Runner, stop func()) {
	r = s.open()
	return r, s.run(r, role)
}

func (s *fixture) open() *projector.Runner {
	r, err := projector.New(s.Context(), s.Config)
	require.NoError(s, err)
	return r
}

func (s *fixture) run(r *projector.Runner, role func(*projector.Runner, context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(s.Context())
	done := make(chan error)
	go func() { done <- role(r, ctx) }()
	stop = sync.OnceFunc(func() { cancel(); require.NoError(s, <-done) })
	s.Cleanup(stop)
	return stop
}

func (s *fixture) add(n int) eventlog.Position {
	position, err := s.Log.Append(s.Context(), uuid.NewString(), eventlog.NoStream, logtest.Events(n)...)
	assert.NoError(s, err)
	return position
}

func (s *fixture) requireEachOnce(table string, upTo eventlog.Position) {
	s.Helper()
	var rows, distinct, last eventlog.Position
	require.NoError(s, s.DB.QueryRow(`SELECT count(*), count(DISTINCT position), coalesce(max(position), 0) FROM `+table).Scan(&rows, &distinct, &last))
	require.Equal(s, []eventlog.Position{upTo, upTo, upTo}, []eventlog.Position{rows, distinct, last})
}

func (s *fixture) requireNoSpareCopy() {
	s.Helper()
	var copies int
	require.NoError(s, s.DB.Get(&copies, `SELECT count(*) FROM pg_namespace WHERE nspname LIKE 'tally_%'`))
	require.Zero(s, copies)
}

func TestProcessesShareAModelAndTakeOver(t *testing.T) {
	s := newFixture(t, tally(nil))
	s.DB.MustExec(`CREATE TABLE seen (position bigint)`)
	s.Reactors = []projector.Reactor{{Name: "echo", Handler: tally(nil).Handler}}
	var starts errgroup.Group
	for range 4 {
		starts.Go(func() error { _, err := projector.New(t.Context(), s.Config); return err })
	}
	require.NoError(t, starts.Wait())

	_, stopFirst := s.start((*projector.Runner).Run)
	s.start((*projector.Runner).Run)
	watcher, _ := s.start((*projector.Runner).Watch)
	for i := range 40 {
		if i == 20 {
			stopFirst()
		}
		head := s.add(1 + i*i%30)
		require.NoError(t, watcher.Await(t.Context(), head, "tally", "echo"))
		s.requireEachOnce("tally.seen", head)
		s.requireEachOnce("public.seen", head)
		at, fresh := watcher.Checkpoint("tally")
		require.True(t, fresh)
		require.Equal(t, head, at)
	}
	require.ErrorContains(t, watcher.Await(t.Context(), 1, "other"), "no such read model")
	require.ErrorContains(t, projector.Rebuild(t.Context(), s.Config, nil, "echo"), "no such read model")
}

func TestAFailingEventHaltsItsModelUntilFixed(t *testing.T) {
	for name, fail := range map[string]func() error{
		"an error": func() error { return errors.New("out of ink") },
		"a panic":  func() error { panic("out of ink") },
	} {
		t.Run(name, func(t *testing.T) {
			var fixed atomic.Bool
			healthy := tally(nil)
			healthy.Name = "healthy"
			s := newFixture(t, healthy, tally(func(e eventlog.Recorded) error {
				if e.Position == 77 && !fixed.Load() {
					return fail()
				}
				return nil
			}))
			head := s.add(200)
			watcher, _ := s.start((*projector.Runner).Watch)
			s.start((*projector.Runner).Run)
			require.True(t, fault.Is(watcher.Await(t.Context(), head), fault.Unavailable))
			require.NoError(t, watcher.Await(t.Context(), 76))
			require.NoError(t, watcher.Await(t.Context(), head, "healthy"))
			s.requireEachOnce("tally.seen", 76)
			statuses, err := watcher.Status(t.Context())
			require.NoError(t, err)
			require.Regexp(t, `^event 77 \(test.Happened.v1.*out of ink$`, statuses[1].Problem)
			require.ErrorContains(t, projector.Rebuild(t.Context(), s.Config, nil, "tally"), "event 77")

			fixed.Store(true)
			require.Eventually(t, func() bool { return watcher.Await(t.Context(), head) == nil }, time.Minute, 10*time.Millisecond)
			s.requireEachOnce("tally.seen", head)
		})
	}
}

func TestSlowEventsDoNotHoldBackThoseBeforeThem(t *testing.T) {
	release := make(chan struct{})
	s := newFixture(t, tally(func(e eventlog.Recorded) error {
		if e.Position == 1 {
			time.Sleep(150 * time.Millisecond)
		} else {
			<-release
		}
		return nil
	}))
	r, head := s.open(), s.add(100)
	s.run(r, (*projector.Runner).Run)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	assert.NoError(t, r.Await(ctx, 1))
	close(release)
	require.NoError(t, r.Await(t.Context(), head))
}

func TestRebuildWhileServing(t *testing.T) {
	s := newFixture(t, tally(nil))
	r, stop := s.start((*projector.Runner).Run)
	require.NoError(t, r.Await(t.Context(), s.add(1200)))
	s.DB.MustExec(`UPDATE tally.seen SET position = 0 WHERE position = 5`)
	var done atomic.Bool
	var clients sync.WaitGroup
	clients.Go(func() {
		for !done.Load() {
			assert.NoError(t, r.Await(t.Context(), s.add(1)))
			time.Sleep(2 * time.Millisecond)
		}
	})
	clients.Go(func() {
		for !done.Load() {
			var rows eventlog.Position
			promised, _ := r.Checkpoint("tally")
			assert.NoError(t, s.DB.Get(&rows, `SELECT count(*) FROM tally.seen`))
			assert.GreaterOrEqual(t, rows, promised)
		}
	})
	for range 3 {
		var percents []int
		assert.NoError(t, projector.Rebuild(t.Context(), s.Config, func(percent int) { percents = append(percents, percent) }))
		assert.True(t, len(percents) > 2 && slices.IsSorted(percents) && percents[len(percents)-1] == 100, "progress: %v", percents)
	}
	done.Store(true)
	clients.Wait()
	head := s.add(1)
	require.NoError(t, r.Await(t.Context(), head))
	s.requireEachOnce("tally.seen", head)

	stop()
	live := projectortest.Rows(t, s.DB, "tally")
	s.DB.MustExec(`DROP SCHEMA tally CASCADE`)
	require.NoError(t, projector.Rebuild(t.Context(), s.Config, nil))
	require.Equal(t, live, projectortest.Rows(t, s.DB, "tally"))
	s.requireNoSpareCopy()
}

func TestIgnoredEventsMoveTheStoredCheckpointThroughRebuilds(t *testing.T) {
	ignoring := tally(nil)
	ignoring.Handler.Ignores = func(string) bool { return true }
	s := newFixture(t, ignoring)
	r, _ := s.start((*projector.Runner).Run)
	var rebuilding sync.WaitGroup
	var done atomic.Bool
	rebuilding.Go(func() {
		defer done.Store(true)
		for range 8 {
			assert.NoError(t, projector.Rebuild(t.Context(), s.Config, nil))
		}
	})
	defer rebuilding.Wait()
	for !done.Load() {
		head := s.add(1)
		require.NoError(t, r.Await(t.Context(), head))
		var stored eventlog.Position
		require.NoError(t, s.DB.Get(&stored, `SELECT position FROM tally._checkpoint`))
		require.Contains(t, []eventlog.Position{head, -1}, stored, "-1 is the copy that was just retired")
	}
	s.requireEachOnce("tally.seen", 0)
}

func TestACheckpointGoesStaleWithoutTheDatabase(t *testing.T) {
	s := newFixture(t, tally(nil))
	r, _ := s.start((*projector.Runner).Watch)
	require.NoError(t, s.DB.Close())
	require.Eventually(t, func() bool { _, fresh := r.Checkpoint("tally"); return !fresh }, time.Minute, 50*time.Millisecond)
}
