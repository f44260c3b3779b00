// Package jobs is a queue in PostgreSQL for slow work, shared out among
// processes. A job runs at least once, so its handler must be idempotent. One
// that keeps killing its process is given up.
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

// Stat counts the jobs of one kind. Each job is in one of the four counts.
type Stat struct {
	Kind      string
	Queued    int
	Running   int
	Failing   int    // waiting for another attempt
	Failed    int    // given up
	LastError string `db:"last_error"` // of the job that has failed most often
}

// withState is the jobs, each with its state and its problem.
const withState = `public.jobs, LATERAL (SELECT
	CASE WHEN ` + isGivenUp + ` THEN 'failed' WHEN lease_until > now() THEN 'running' WHEN attempts > 0 THEN 'failing' ELSE 'queued' END AS state,
	CASE WHEN ` + isGivenUp + ` THEN '` + GivenUp + `' ELSE last_error END AS problem) AS derived`

// Stats lists the kinds that have jobs, by name.
func Stats(ctx context.Context, db sqlx.QueryerContext) (stats []Stat, err error) {
	err = sqlx.SelectContext(ctx, db, &stats, `
		SELECT kind,
			count(*) FILTER (WHERE state = 'queued') AS queued,
			count(*) FILTER (WHERE state = 'running') AS running,
			count(*) FILTER (WHERE state = 'failing') AS failing,
			count(*) FILTER (WHERE state = 'failed') AS failed,
			coalesce((array_agg(problem ORDER BY state = 'failed' DESC, attempts DESC) FILTER (WHERE problem <> ''))[1], '') AS last_error
		FROM `+withState+` GROUP BY kind ORDER BY kind`)
	if err != nil {
		return nil, fmt.Errorf("count jobs: %w", err)
	}
	return stats, nil
}

// Failure is a job that waits for another attempt, or was given up.
type Failure struct {
	ID        int64 `db:"arrival"`
	Kind, Key string
	Attempts  int
	GivenUp   bool      `db:"given_up"`
	LastError string    `db:"problem"`
	NextTry   time.Time `db:"run_at"` // unless it was given up
}

// Failures lists up to limit of them: those that were given up, then those that have failed most often.
func Failures(ctx context.Context, db sqlx.QueryerContext, limit int) (failures []Failure, err error) {
	err = sqlx.SelectContext(ctx, db, &failures, `
		SELECT arrival, kind, key, attempts, state = 'failed' AS given_up, problem, run_at FROM `+withState+`
		WHERE problem <> '' AND state <> 'running' ORDER BY given_up DESC, attempts DESC, kind, key LIMIT $1`, limit)
	return failures, err
}

// GivenUpAmong returns those of the keys whose job was given up.
func GivenUpAmong(ctx context.Context, db sqlx.QueryerContext, kind string, keys []string) (givenUp []string, err error) {
	err = sqlx.SelectContext(ctx, db, &givenUp, `SELECT key FROM public.jobs WHERE kind = $1 AND key = ANY($2) AND `+isGivenUp, kind, pq.Array(keys))
	return givenUp, err
}

// Find returns the job that has a Failure's ID, or sql.ErrNoRows.
func Find(ctx context.Context, db sqlx.QueryerContext, id int64) (job Job, err error) {
	err = sqlx.GetContext(ctx, db, &job, `SELECT kind, key, priority FROM public.jobs WHERE arrival = $1`, id)
	return job, err
}

// Retry makes a failed job due now. One that was given up starts afresh.
func Retry(ctx context.Context, db sqlx.ExecerContext, kind, key string) error {
	_, err := db.ExecContext(ctx, `
		WITH due AS (UPDATE public.jobs SET run_at = now() WHERE kind = $1 AND key = $2 AND claim IS NULL AND NOT `+isGivenUp+`),
		afresh AS (UPDATE public.jobs SET attempts = 0, last_error = '', unended = '{}', retried = true,
			-- A claim that lasts is recording the failure, which the new attempt must come after.
			again = coalesce(lease_until > now(), false), run_at = greatest(now(), lease_until),
			claim = CASE WHEN lease_until > now() THEN claim END, lease_until = CASE WHEN lease_until > now() THEN lease_until END
			WHERE kind = $1 AND key = $2 AND `+isGivenUp+`)
		SELECT pg_notify($3, '')`, kind, key, channel)
	return err
}
