package jobs_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/testkit/pgtest"
)

const victimVariable = "PRESSMARK_TEST_VICTIM_OF"

func TestMain(m *testing.M) {
	if url := os.Getenv(victimVariable); url != "" {
		beVictim(url)
	}
	if url := os.Getenv(doomedVariable); url != "" {
		beDoomed(url)
	}
	pgtest.Main(m)
}

// beVictim takes a job and holds it until it is killed.
func beVictim(url string) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	db, err := postgres.Open(ctx, url)
	if err == nil {
		err = jobs.Run(ctx, jobs.Config{DB: db, URL: url, Lease: 900 * time.Millisecond, Backoff: time.Hour, Handlers: []jobs.Handler{{
			Kind: "bake", Run: func(ctx context.Context, key string) error { fmt.Println(key); <-ctx.Done(); return ctx.Err() },
		}}})
	}
	panic(fmt.Sprint("nobody killed this process: ", err))
}

type queue struct {
	*testing.T
	jobs.Config
	giveUp func(context.Context, string) error
}

func newQueue(t *testing.T) *queue {
	db, url := pgtest.Open(t)
	return &queue{T: t, Config: jobs.Config{DB: db, URL: url, Logger: slog.New(slog.DiscardHandler), Backoff: 20 * time.Millisecond}}
}

func (q *queue) run(concurrency int, run func(context.Context, string) error) (stop func()) {
	cfg := q.Config
	cfg.Handlers = []jobs.Handler{{Kind: "bake", Concurrency: concurrency, Run: run, GiveUp: q.giveUp}}
	ctx, cancel := context.WithCancel(q.Context())
	done := make(chan error)
	go func() { done <- jobs.Run(ctx, cfg) }()
	stop = sync.OnceFunc(func() { cancel(); require.NoError(q, <-done) })
	q.Cleanup(stop)
	return stop
}

func (q *queue) add(key string, priority int64) {
	require.NoError(q, jobs.Enqueue(q.Context(), q.DB, jobs.Job{Kind: "bake", Key: key, Priority: priority}))
}

func (q *queue) await(want ...jobs.Stat) {
	q.Helper()
	require.EventuallyWithT(q, func(t *assert.CollectT) {
		stats, err := jobs.Stats(q.Context(), q.DB)
		assert.NoError(t, err)
		assert.Equal(t, want, stats)
	}, 30*time.Second, 5*time.Millisecond)
}

func TestJobsRunOnceByPriorityThenArrival(t *testing.T) {
	q := newQueue(t)
	tx := q.DB.MustBegin()
	require.NoError(t, jobs.Enqueue(t.Context(), tx, jobs.Job{Kind: "bake", Key: "rolled back"}))
	require.NoError(t, tx.Rollback())
	require.NoError(t, jobs.Enqueue(t.Context(), q.DB,
		jobs.Job{Kind: "bake", Key: "z"}, jobs.Job{Kind: "bake", Key: "a"}, jobs.Job{Kind: "bake", Key: "z"}, jobs.Job{Kind: "tile", Key: "z"}))
	q.add("raised", 0)
	q.add("urgent", 5)
	q.add("raised", 9)
	var order []string
	stop := q.run(1, func(_ context.Context, key string) error { order = append(order, key); return nil })
	q.await(jobs.Stat{Kind: "tile", Queued: 1})
	stop()
	require.Equal(t, []string{"raised", "urgent", "z", "a"}, order)
}

func TestARunningJobIsQueuedOnceMoreAndOutlivesItsLease(t *testing.T) {
	q := newQueue(t)
	q.Lease = 1200 * time.Millisecond
	var runs atomic.Int32
	release := make(chan struct{})
	for range 2 {
		q.run(3, func(ctx context.Context, _ string) error {
			runs.Add(1)
			select {
			case <-release:
			case <-ctx.Done():
			}
			return ctx.Err()
		})
	}
	q.add("book", 0)
	q.await(jobs.Stat{Kind: "bake", Running: 1})
	q.add("book", 0)
	q.add("book", 0)
	time.Sleep(2 * q.Lease)
	require.EqualValues(t, 1, runs.Load())
	close(release)
	q.await()
	require.EqualValues(t, 2, runs.Load())
}

func TestErrorsAndPanicsAreRetriedWithBackoff(t *testing.T) {
	q := newQueue(t)
	var tries []time.Time
	stop := q.run(1, func(context.Context, string) error {
		switch tries = append(tries, time.Now()); len(tries) {
		case 1, 3:
			return errors.New("not yet")
		case 2:
			panic("nor now")
		}
		return nil
	})
	q.add("book", 0)
	q.await()
	stop()
	require.Len(t, tries, 4)
	require.GreaterOrEqual(t, tries[3].Sub(tries[2]), 4*q.Backoff)

	q.Backoff = time.Hour
	q.run(1, func(context.Context, string) error { return errors.New("no\x00 recipe") })
	q.add("book", 0)
	q.await(jobs.Stat{Kind: "bake", Failing: 1, LastError: "no recipe"})
}

func TestAMessageNamesItsJobAndAttempt(t *testing.T) {
	q := newQueue(t)
	var seen []message.Metadata
	q.Metrics = func(next message.HandlerFunc) message.HandlerFunc {
		return func(msg *message.Message) ([]*message.Message, error) {
			seen = append(seen, msg.Metadata)
			return next(msg)
		}
	}
	stop := q.run(1, func(context.Context, string) error {
		if len(seen) == 1 {
			return errors.New("not yet")
		}
		return nil
	})
	q.add("book", 0)
	q.await()
	stop()
	require.Equal(t, []message.Metadata{
		{"kind": "bake", "key": "book", "attempt": "1", "cause": "bake book"},
		{"kind": "bake", "key": "book", "attempt": "2", "cause": "bake book"},
	}, seen)
}

func TestShutdownLeavesJobsQueued(t *testing.T) {
	q := newQueue(t)
	stop := q.run(2, func(ctx context.Context, _ string) error { <-ctx.Done(); return ctx.Err() })
	for _, key := range []string{"a", "b", "c"} {
		q.add(key, 0)
	}
	q.await(jobs.Stat{Kind: "bake", Queued: 1, Running: 2})
	stop()
	q.await(jobs.Stat{Kind: "bake", Queued: 3})
}

func TestAJobWhoseClaimIsLostIsCancelled(t *testing.T) {
	q := newQueue(t)
	q.Lease = 1200 * time.Millisecond
	cancelled := make(chan struct{}, 2)
	q.run(1, func(ctx context.Context, _ string) error { <-ctx.Done(); cancelled <- struct{}{}; return ctx.Err() })
	q.add("book", 0)
	q.await(jobs.Stat{Kind: "bake", Running: 1})
	q.DB.MustExec(`UPDATE jobs SET claim = gen_random_uuid(), lease_until = 'infinity', run_at = 'infinity'`)
	<-cancelled
	q.await(jobs.Stat{Kind: "bake", Running: 1})
}

func TestAKilledProcessGivesUpItsJobAndARepeatBacksOff(t *testing.T) {
	q := newQueue(t)
	q.add("book", 0)
	for range 2 {
		victim := exec.Command(os.Args[0])
		victim.Env = append(os.Environ(), victimVariable+"="+q.URL)
		output, err := victim.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, victim.Start())
		line, _ := bufio.NewReader(output).ReadString('\n')
		require.NoError(t, victim.Process.Kill())
		require.Error(t, victim.Wait())
		require.Equal(t, "book\n", line)
	}
	q.await(jobs.Stat{Kind: "bake", Failing: 1, LastError: "its process stopped without a result"})
	var postponed bool
	require.NoError(t, q.DB.Get(&postponed, `SELECT run_at > now() + interval '5 min' FROM jobs`))
	require.True(t, postponed)

	q.run(1, func(context.Context, string) error { return nil })
	q.add("book", 0) // which ends that back-off too
	q.await()
}

func TestAnOutageIsNotHeldAgainstAJob(t *testing.T) {
	q := newQueue(t)
	var tries, attempts int
	stop := q.run(1, func(ctx context.Context, _ string) error {
		if tries++; tries <= 8 {
			return fault.Unreachable("The blob store", errors.New("no route"))
		}
		return q.DB.GetContext(ctx, &attempts, `SELECT attempts FROM jobs`)
	})
	q.add("book", 0)
	q.await()
	stop()
	require.Equal(t, 2, attempts, "by which a crash would now delay it")
}
