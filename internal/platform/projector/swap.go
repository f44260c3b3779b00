package projector

import (
	"context"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/platform/postgres"
)

// replace fills the spare copy, and swaps it in.
func (b *build) replace(ctx context.Context) error {
	retired := b.model.Name + retiredSuffix
	if err := b.drop(ctx, retired); err != nil {
		return err
	}
	if err := b.fill(ctx); err != nil {
		return err
	}
	if err := postgres.InOuterTx(ctx, b.DB, func(tx *sqlx.Tx) error { return b.swap(ctx, tx) }); err != nil {
		return err
	}
	// The retired copy may hold data that a later event purges.
	cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
	defer cancel()
	if err := b.drop(cleanup, retired); err != nil {
		b.Logger.Warn("the retired copy of a read model is dropped later", "name", b.model.Name, "error", err)
	}
	return nil
}

func (b *build) swap(ctx context.Context, tx *sqlx.Tx) error {
	if err := freeze(ctx, tx, b.live); err != nil {
		return err
	}
	if err := b.catchUpToLive(ctx); err != nil {
		return err
	}
	if err := waitForOldSnapshots(ctx, tx); err != nil {
		return err
	}
	if err := b.lock.Confirm(ctx); err != nil { // another process may have emptied the copy
		return err
	}
	_, err := tx.ExecContext(ctx, fmt.Sprintf(`CREATE SCHEMA IF NOT EXISTS %s; COMMENT ON SCHEMA %[3]s IS NULL;
		ALTER SCHEMA %[1]s RENAME TO %[2]s; ALTER SCHEMA %[3]s RENAME TO %[1]s`,
		pq.QuoteIdentifier(b.live.schema), pq.QuoteIdentifier(b.live.schema+retiredSuffix), pq.QuoteIdentifier(b.spare.schema)))
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `SELECT pg_notify($1, '')`, channel)
	return err
}

// freeze stops a copy that is about to be retired. It invalidates the checkpoint,
// so that a skip which waits for the row lock does not move it afterwards.
func freeze(ctx context.Context, tx *sqlx.Tx, live *consumer) error {
	if err := live.lock(ctx, tx); err != nil {
		return err
	}
	_, err := live.load(ctx)
	if isMissing(err) {
		return nil
	} else if err == nil {
		_, err = tx.ExecContext(ctx, `UPDATE `+live.table+` SET position = -1`)
	}
	return err
}

// waitForOldSnapshots waits about a second for open read transactions to
// end. With an older snapshot they would find the new copy incomplete.
func waitForOldSnapshots(ctx context.Context, tx *sqlx.Tx) error {
	var now time.Time
	err := tx.GetContext(ctx, &now, `SELECT clock_timestamp()`)
	for tries, busy := 200, true; err == nil && busy && tries > 0; tries-- {
		if _, err = tx.ExecContext(ctx, `SELECT pg_stat_clear_snapshot(), pg_sleep(0.005)`); err == nil {
			err = tx.GetContext(ctx, &busy, `SELECT EXISTS (SELECT FROM pg_stat_activity
				WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()
				AND xact_start < $1 AND backend_xmin IS NOT NULL AND wait_event_type IS DISTINCT FROM 'Lock')`, now)
		}
	}
	return err
}
