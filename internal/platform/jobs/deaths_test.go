package jobs_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const doomedVariable = "PRESSMARK_TEST_DOOMED_AT"

// beDoomed runs two jobs, of which one ends the process before the other can finish.
func beDoomed(url string) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	db, err := postgres.Open(ctx, url)
	if err == nil {
		err = jobs.Run(ctx, jobs.Config{DB: db, URL: url, Logger: slog.New(slog.DiscardHandler), Handlers: []jobs.Handler{{
			Kind: "bake", Concurrency: 2, Run: func(ctx context.Context, key string) error {
				if wait.Sleep(ctx, 200*time.Millisecond, nil); key == "guilty" {
					os.Exit(3)
				}
				wait.Sleep(ctx, 300*time.Millisecond, nil)
				return ctx.Err()
			},
		}}})
	}
	panic(err)
}

func (q *queue) deaths(key string) (n int) {
	require.NoError(q, q.DB.Get(&n, `SELECT cardinality(unended) FROM jobs WHERE key = $1`, key))
	return n
}

func (q *queue) setDeaths(key string, n int) {
	q.DB.MustExec(`UPDATE jobs SET unended = array(SELECT gen_random_uuid() FROM generate_series(1, $2)) WHERE key = $1`, key, n)
}

func TestOnlyTheJobThatKillsItsProcessIsGivenUp(t *testing.T) {
	q := newQueue(t)
	q.add("guilty", 0)
	q.add("innocent", 0)
	for range 3 {
		doomed := exec.Command(os.Args[0])
		doomed.Env = append(os.Environ(), doomedVariable+"="+q.URL)
		require.EqualError(t, doomed.Run(), "exit status 3")
		q.DB.MustExec(`UPDATE jobs SET lease_until = now(), run_at = now()`)
	}
	var runs, givenUp atomic.Int32
	q.giveUp = func(context.Context, string) error { givenUp.Add(1); return nil }
	q.run(2, func(ctx context.Context, key string) error {
		if key == "guilty" && runs.Add(1) > 0 && !jobs.Retried(ctx) {
			return errors.New("it is not marked as retried")
		}
		return nil
	})
	parked := func(times int32) func() bool {
		return func() (yes bool) {
			return q.DB.Get(&yes, `SELECT bool_and(run_at > now() + '1 year') FROM jobs`) == nil && yes && givenUp.Load() == times
		}
	}
	require.Eventually(t, parked(1), 30*time.Second, 5*time.Millisecond)
	q.await(jobs.Stat{Kind: "bake", Failed: 1, LastError: jobs.GivenUp})
	q.add("guilty", 0) // whoever asks for it is told again
	require.Eventually(t, parked(2), 30*time.Second, 5*time.Millisecond)
	require.Zero(t, runs.Load())

	require.NoError(t, jobs.Retry(t.Context(), q.DB, "bake", "guilty"))
	q.await()
	require.EqualValues(t, 1, runs.Load())
}

func TestTheLastAttemptWaitsToBeAloneAndThatWaitIsNoDeath(t *testing.T) {
	q := newQueue(t)
	started, end := make(chan string, 3), make(chan struct{})
	q.add("before", 0)
	q.add("suspect", 0)
	q.setDeaths("suspect", 2)
	q.run(3, func(_ context.Context, key string) error { started <- key; <-end; return nil })
	require.Equal(t, "before", <-started)
	q.await(jobs.Stat{Kind: "bake", Running: 2})
	require.Equal(t, 2, q.deaths("suspect"))

	end <- struct{}{}
	require.Equal(t, "suspect", <-started)
	q.add("after", 0)
	require.Never(t, func() bool { return len(started) > 0 }, 100*time.Millisecond, 5*time.Millisecond)
	q.await(jobs.Stat{Kind: "bake", Queued: 1, Running: 1})
	close(end)
	q.await()
}

func TestARetryWaitsUntilTheFailureIsRecorded(t *testing.T) {
	q := newQueue(t)
	q.add("book", 0)
	q.setDeaths("book", 3)
	steps, recorded := make(chan string, 2), make(chan struct{})
	q.giveUp = func(context.Context, string) error { steps <- "giving up"; <-recorded; return nil }
	q.run(2, func(ctx context.Context, _ string) error {
		steps <- fmt.Sprint("retried ", jobs.Retried(ctx))
		return nil
	})
	require.Equal(t, "giving up", <-steps)

	require.NoError(t, jobs.Retry(t.Context(), q.DB, "bake", "book"))
	require.Never(t, func() bool { return len(steps) > 0 }, 200*time.Millisecond, 5*time.Millisecond)
	close(recorded)
	require.Equal(t, "retried true", <-steps)
	q.await()
}

func TestAShutdownIsNoDeath(t *testing.T) {
	q := newQueue(t)
	q.add("book", 0)
	q.setDeaths("book", 2)
	started := make(chan struct{})
	stop := q.run(1, func(ctx context.Context, _ string) error { close(started); <-ctx.Done(); return ctx.Err() })
	<-started
	stop()
	require.Equal(t, 2, q.deaths("book"))
}

func TestAProcessThatWasOnlyCutOffTakesItsDeathBack(t *testing.T) {
	q := newQueue(t)
	q.Lease = 600 * time.Millisecond
	q.add("book", 0)
	q.setDeaths("book", 2)
	retried := make(chan bool)
	q.run(1, func(ctx context.Context, _ string) error {
		if retried <- jobs.Retried(ctx); !jobs.Retried(ctx) {
			<-ctx.Done()
		}
		return ctx.Err()
	})
	require.False(t, <-retried)
	// Another process has found the lease expired, and given the job up.
	q.DB.MustExec(`UPDATE jobs SET claim = NULL, lease_until = NULL, run_at = now() + '100 years'`)
	require.True(t, <-retried)
	q.await()
}
