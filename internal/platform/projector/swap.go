package projector

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

// No model's name has two underscores in a row.
const (
	rebuiltSuffix = "__next"
	retiredSuffix = "__old"
)

const cleanupTimeout = 30 * time.Second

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

// replace builds a copy as far as the live one has come, and swaps it in.
func (r *Runner) replace(ctx context.Context, lock *postgres.HeldLock, m Model, report func(eventlog.Position)) error {
	live, rebuilt := r.byName[m.Name], r.modelIn(m, m.Name+rebuiltSuffix)
	if err := r.drop(ctx, rebuilt.schema, m.Name+retiredSuffix); err != nil {
		return err
	}
	err := r.create(ctx, m, rebuilt)
	if err == nil {
		err = r.fillAndSwap(ctx, lock, rebuilt, live, report)
	}
	if lost := lock.Confirm(ctx); lost != nil { // the spare copy may be another rebuild's by now
		return cmp.Or(err, lost)
	}
	// One spare copy is left, and may hold data that a later event purges.
	cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanupTimeout)
	defer cancel()
	if left := r.drop(cleanup, rebuilt.schema, m.Name+retiredSuffix); left != nil {
		r.Logger.Warn("a spare copy of a read model stays until the next rebuild", "name", m.Name, "error", left)
	}
	return err
}

func (r *Runner) fillAndSwap(ctx context.Context, lock *postgres.HeldLock, rebuilt, live *consumer, report func(eventlog.Position)) error {
	// The second round applies what came during the first, so that the live
	// copy is frozen only briefly.
	for range 2 {
		if err := r.catchUpToLive(ctx, rebuilt, live, report); err != nil {
			return err
		}
	}
	if err := r.analyze(ctx, rebuilt.schema); err != nil {
		return err
	}
	return postgres.InTx(ctx, r.DB, func(tx *sqlx.Tx) error { return r.swap(ctx, tx, lock, rebuilt, live, report) })
}

func (r *Runner) catchUpToLive(ctx context.Context, rebuilt, live *consumer, report func(eventlog.Position)) error {
	stored, err := live.load(ctx)
	if isMissing(err) {
		stored.Position = math.MaxInt64
	} else if err != nil {
		return err
	}
	return r.catchUp(ctx, rebuilt, stored.Position, report)
}

// catchUp applies events until c has reached goal or the end of the log.
func (r *Runner) catchUp(ctx context.Context, c *consumer, goal eventlog.Position, report func(eventlog.Position)) error {
	source := c.newReader(r.Log)
	for more := true; ; {
		at, _ := c.state()
		if report(at); at >= goal || !more {
			return nil
		}
		var err error
		if more, err = source.applyNext(ctx); err != nil {
			if at, _ := c.state(); at < goal {
				return err
			}
		}
	}
}

func (r *Runner) swap(ctx context.Context, tx *sqlx.Tx, lock *postgres.HeldLock, rebuilt, live *consumer, report func(eventlog.Position)) error {
	if err := freeze(ctx, tx, live); err != nil {
		return err
	}
	if err := r.catchUpToLive(ctx, rebuilt, live, report); err != nil {
		return err
	}
	if err := waitForOldSnapshots(ctx, tx); err != nil {
		return err
	}
	if err := lock.Confirm(ctx); err != nil { // another rebuild may have emptied the copy
		return err
	}
	name := pq.QuoteIdentifier(live.schema)
	_, err := tx.ExecContext(ctx, fmt.Sprintf(`CREATE SCHEMA IF NOT EXISTS %s; ALTER SCHEMA %[1]s RENAME TO %s; ALTER SCHEMA %s RENAME TO %[1]s`,
		name, pq.QuoteIdentifier(live.schema+retiredSuffix), pq.QuoteIdentifier(rebuilt.schema)))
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

// analyze gives the planner its statistics before the first reader comes.
func (r *Runner) analyze(ctx context.Context, schema string) error {
	var statements string
	err := r.DB.GetContext(ctx, &statements,
		`SELECT string_agg(format('ANALYZE %I.%I', schemaname, tablename), ';') FROM pg_tables WHERE schemaname = $1`, schema)
	if err == nil {
		_, err = r.DB.ExecContext(ctx, statements)
	}
	return err
}

// drop retries with a short lock timeout while a reader still uses a table.
// Waiting longer could cause a deadlock, in which the server may fail the reader.
func (r *Runner) drop(ctx context.Context, schemas ...string) error {
	const lockNotAvailable = "55P03"
	for len(schemas) > 0 {
		_, err := r.DB.ExecContext(ctx, `SELECT set_config('lock_timeout', '100ms', true);
			DROP SCHEMA IF EXISTS `+pq.QuoteIdentifier(schemas[0])+` CASCADE`)
		if err == nil {
			schemas = schemas[1:]
		} else if pq.As(err, lockNotAvailable) == nil || !wait.Sleep(ctx, minBackoff, nil) {
			return err
		}
	}
	return nil
}
