// Package jobs is a queue in PostgreSQL for slow work, shared out among
// processes. A job runs at least once, so its handler must be idempotent.
package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

const channel = "jobs"

// Job asks for work of some kind on the thing that Key names.
type Job struct {
	Kind, Key string
	Priority  int64 // higher runs first; equals run in order of arrival
}

// Enqueue queues jobs in the caller's transaction. A job that is waiting is not
// queued twice, but its back-off is cut short. One that is running will run once more.
func Enqueue(ctx context.Context, q sqlx.ExecerContext, jobs ...Job) error {
	if len(jobs) == 0 {
		return nil
	}
	var kinds, keys pq.StringArray
	var priorities pq.Int64Array
	for _, job := range jobs {
		kinds, keys, priorities = append(kinds, job.Kind), append(keys, job.Key), append(priorities, job.Priority)
	}
	_, err := q.ExecContext(ctx, `
		WITH queued AS (
			INSERT INTO public.jobs AS j (kind, key, priority)
			SELECT kind, key, max(priority)
			FROM unnest($1::text[], $2::text[], $3::bigint[]) WITH ORDINALITY AS asked (kind, key, priority, n)
			GROUP BY kind, key ORDER BY min(n)
			ON CONFLICT (kind, key) DO UPDATE SET
				priority = greatest(j.priority, excluded.priority),
				again = j.claim IS NOT NULL,
				run_at = least(j.run_at, coalesce(j.lease_until, now())))
		SELECT pg_notify($4, '')`, kinds, keys, priorities, channel)
	if err != nil {
		return fmt.Errorf("queue jobs: %w", err)
	}
	return nil
}

// Stat counts the jobs of one kind. Each job is in one of the three counts.
type Stat struct {
	Kind      string
	Queued    int
	Running   int
	Failing   int    // waiting for a retry
	LastError string `db:"last_error"` // of the job that has failed most often
}

// Stats lists the kinds that have jobs, by name.
func Stats(ctx context.Context, db sqlx.QueryerContext) (stats []Stat, err error) {
	err = sqlx.SelectContext(ctx, db, &stats, `
		SELECT kind,
			count(*) FILTER (WHERE NOT running AND attempts = 0) AS queued,
			count(*) FILTER (WHERE running) AS running,
			count(*) FILTER (WHERE NOT running AND attempts > 0) AS failing,
			coalesce((array_agg(last_error ORDER BY attempts DESC) FILTER (WHERE last_error <> ''))[1], '') AS last_error
		FROM public.jobs, coalesce(lease_until > now(), false) AS running
		GROUP BY kind ORDER BY kind`)
	if err != nil {
		return nil, fmt.Errorf("count jobs: %w", err)
	}
	return stats, nil
}

// Failure is a job that waits for a retry.
type Failure struct {
	Kind, Key string
	Attempts  int
	LastError string    `db:"last_error"`
	NextTry   time.Time `db:"run_at"`
}

// Failures lists up to limit of them, those that have failed most often first.
func Failures(ctx context.Context, db sqlx.QueryerContext, limit int) (failures []Failure, err error) {
	err = sqlx.SelectContext(ctx, db, &failures, `
		SELECT kind, key, attempts, last_error, run_at FROM public.jobs
		WHERE last_error <> '' AND lease_until > now() IS NOT TRUE ORDER BY attempts DESC, kind, key LIMIT $1`, limit)
	return failures, err
}

// Retry makes a failed job due now.
func Retry(ctx context.Context, db sqlx.ExecerContext, kind, key string) error {
	_, err := db.ExecContext(ctx, `
		WITH due AS (UPDATE public.jobs SET run_at = now() WHERE kind = $1 AND key = $2 AND claim IS NULL)
		SELECT pg_notify($3, '')`, kind, key, channel)
	return err
}
