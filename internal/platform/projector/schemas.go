package projector

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

// No model's name has two underscores in a row.
const (
	comparedSuffix = "__next"
	retiredSuffix  = "__old"
)

const (
	cleanupTimeout = 30 * time.Second
	// spareLife is how long a copy is kept after it was last worked on. No purge reaches it meanwhile.
	spareLife     = 7 * 24 * time.Hour
	sweepInterval = time.Hour
)

// spareSchema names the version, so that each release resumes only its own copy and leaves the others alone.
func spareSchema(m Model) string { return fmt.Sprintf("%s__v%d", m.Name, m.Version) }

// create fails if the schema exists, since it may belong to another program.
func (r *Runner) create(ctx context.Context, m Model, c *consumer) error {
	return postgres.InTx(ctx, r.DB, func(tx *sqlx.Tx) error {
		if err := c.lock(ctx, tx); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, fmt.Sprintf(`CREATE SCHEMA %s;
			CREATE TABLE %[2]s (LIKE public.reactors INCLUDING ALL);
			INSERT INTO %[2]s (name, version) VALUES (%s, %d);
			%s`, pq.QuoteIdentifier(c.schema), c.table, pq.QuoteLiteral(m.Name), m.Version, m.Schema))
		return err
	})
}

// openSpare resumes the copy that an earlier build has left, or else makes an empty one.
func (b *build) openSpare(ctx context.Context) error {
	switch stored, err := b.spare.load(ctx); {
	case err != nil && !isMissing(err):
		return err
	case err == nil && stored.Version == b.model.Version:
		b.spare.observe(stored.Position, "")
	default:
		if err := b.drop(ctx, b.spare.schema); err != nil {
			return err
		}
		if err := b.create(ctx, b.model, b.spare); err != nil {
			return err
		}
	}
	return b.stampSpare(ctx)
}

// stampSpare notes in the schema's comment when the copy was last worked on.
func (b *build) stampSpare(ctx context.Context) error {
	_, err := b.DB.ExecContext(ctx, `COMMENT ON SCHEMA `+pq.QuoteIdentifier(b.spare.schema)+` IS `+pq.QuoteLiteral(time.Now().UTC().Format(time.RFC3339)))
	return err
}

// Discard drops every copy of a model that is not live, of whichever release, and
// returns the names of their schemas. It fails for one that is being worked on.
func Discard(ctx context.Context, cfg Config) (dropped []string, err error) {
	r, err := newRunner(cfg)
	if err != nil {
		return nil, err
	}
	return r.dropSpares(ctx, func(time.Time) bool { return true })
}

// sweep drops the copies that were left lying, until ctx ends.
func (r *Runner) sweep(ctx context.Context) {
	for more := true; more; more = wait.Sleep(ctx, sweepInterval, nil) {
		dropped, err := r.dropSpares(ctx, func(used time.Time) bool { return time.Since(used) > spareLife })
		if len(dropped) > 0 {
			r.Logger.Info("dropped unused copies of read models", "schemas", dropped)
		}
		if err != nil && ctx.Err() == nil && !errors.Is(err, postgres.ErrBusy) {
			r.Logger.Warn("cannot drop the unused copies of read models", "error", err)
		}
	}
}

func (r *Runner) dropSpares(ctx context.Context, expired func(used time.Time) bool) (dropped []string, err error) {
	var spares []struct{ Schema, Stamp string }
	err = r.DB.SelectContext(ctx, &spares, `
		SELECT nspname AS schema, coalesce(obj_description(n.oid, 'pg_namespace'), '') AS stamp
		FROM pg_namespace n JOIN pg_class ON relnamespace = n.oid AND relname = $1
		WHERE nspname ~ '__(v[0-9]+|next|old)$' ORDER BY 1`, checkpointTable)
	for _, spare := range spares {
		used, _ := time.Parse(time.RFC3339, spare.Stamp) // a copy that cannot be resumed has none
		if !expired(used) {
			continue
		}
		if failed := r.dropIdle(ctx, spare.Schema); failed != nil {
			err = errors.Join(err, failed)
		} else {
			dropped = append(dropped, spare.Schema)
		}
	}
	return dropped, err
}

func (r *Runner) dropIdle(ctx context.Context, schema string) error {
	model, _, _ := strings.Cut(schema, "__")
	lock, err := postgres.LockWithin(ctx, r.DB, buildLock(model), time.Second)
	if errors.Is(err, postgres.ErrBusy) {
		return fmt.Errorf("the read model %s is being built or verified: %w", model, err)
	} else if err != nil {
		return err
	}
	defer lock.Release()
	return r.drop(ctx, schema)
}

// drop retries with a short lock timeout while a reader still uses a table.
// Waiting longer could cause a deadlock, in which the server may fail the reader.
func (r *Runner) drop(ctx context.Context, schema string) error {
	const lockNotAvailable = "55P03"
	for {
		_, err := r.DB.ExecContext(ctx, `SELECT set_config('lock_timeout', '100ms', true);
			DROP SCHEMA IF EXISTS `+pq.QuoteIdentifier(schema)+` CASCADE`)
		if pq.As(err, lockNotAvailable) == nil || !wait.Sleep(ctx, minBackoff, nil) {
			return err
		}
	}
}
