package jobs

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"
)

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
