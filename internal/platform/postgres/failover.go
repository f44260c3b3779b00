package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/fault"
)

// ErrFailover means that a pool's address now leads to a database with another
// history, which may lack what was committed before.
var ErrFailover = errors.New("the database has failed over")

// FailoverNotice tells a caller of it.
const FailoverNotice = "The database has failed over, and the server is catching up with it. Try again shortly."

// readOnlyLife is how long a read-only connection is used. It would stay read-only
// after a setting or an address has changed, and hide the promotion of its standby.
const readOnlyLife = 2 * time.Second

// selectOrigin names a history. A promotion starts a new timeline, and a restart or
// a crash does not. A standby may be behind any other server, and behind its own last run.
const selectOrigin = `'cluster ' || (SELECT system_identifier FROM pg_control_system())
	|| ', database ' || (SELECT oid FROM pg_database WHERE datname = current_database()) || CASE
	WHEN pg_is_in_recovery() THEN ', a standby since ' || extract(epoch FROM pg_postmaster_start_time())
	ELSE ', timeline ' || left(pg_walfile_name(pg_current_wal_lsn()), 8) END`

// history ties a pool to the database that it first reached. No failover can avoid
// a new connection, so nothing that was read before one is ever acted on after it.
type history struct {
	origin atomic.Pointer[string]
	lasts  context.Context
	end    context.CancelCauseFunc
}

func newHistory() *history {
	h := &history{}
	h.lasts, h.end = context.WithCancelCause(context.Background())
	return h
}

// UntilFailover ends once db has met a failover, with an outage that wraps ErrFailover as
// its cause. From then on db refuses all work: open another, and forget all that was read.
func UntilFailover(db *sqlx.DB) context.Context {
	if c, opened := db.Driver().(*connector); opened {
		return c.history.lasts
	}
	return context.Background()
}

// ReportFailover is for a caller that finds committed rows gone.
func ReportFailover(db *sqlx.DB, evidence string) {
	if c, opened := db.Driver().(*connector); opened {
		c.history.fail(evidence)
	}
}

// Probe looks for a failover on a connection of its own. It is for when db is
// silent, as all of its connections may be waiting for a machine that is gone.
func Probe(ctx context.Context, db *sqlx.DB) {
	if c, opened := db.Driver().(*connector); opened {
		if conn, err := c.Connect(ctx); err == nil { // a failover shows in UntilFailover
			conn.Close()
		}
	}
}

func (h *history) fail(evidence string) {
	h.end(&fault.Outage{Kind: fault.Unavailable, Notice: FailoverNotice, Cause: fmt.Errorf("%w: %s", ErrFailover, evidence)})
}

// admit refuses a new connection that leads to another history.
func (h *history) admit(ctx context.Context, conn fullConn) (fullConn, error) {
	origin, readOnly, err := describe(ctx, conn, selectOrigin)
	if err != nil && !Transient(err) && ctx.Err() == nil { // a hosted server may withhold those functions
		origin, readOnly, err = describe(ctx, conn, `''::text`)
	}
	if err != nil {
		return nil, err
	}
	if origin != "" && !h.origin.CompareAndSwap(nil, &origin) && *h.origin.Load() != origin {
		h.fail(fmt.Sprintf("it was %s, and is now %s", *h.origin.Load(), origin))
	}
	return admittedConn{conn, h, readOnly, time.Now()}, context.Cause(h.lasts)
}

func describe(ctx context.Context, conn fullConn, originSQL string) (origin string, readOnly bool, err error) {
	rows, err := conn.QueryContext(ctx, `SELECT `+originSQL+`, `+isReadOnly, nil)
	if err != nil {
		return "", false, err
	}
	row := make([]driver.Value, 2)
	err = errors.Join(rows.Next(row), rows.Close())
	origin, _ = row[0].(string)
	readOnly, _ = row[1].(bool)
	return origin, readOnly, err
}

type admittedConn struct {
	fullConn
	history  *history
	readOnly bool
	opened   time.Time
}

func (c admittedConn) ResetSession(ctx context.Context) error {
	if c.history.lasts.Err() != nil || (c.readOnly && time.Since(c.opened) > readOnlyLife) {
		return driver.ErrBadConn
	}
	return c.fullConn.ResetSession(ctx)
}

// BeginTx keeps the driver from asking for READ WRITE. That would override the
// operator's setting, and on a standby fail a transaction that only reads.
func (c admittedConn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	options.ReadOnly = options.ReadOnly || c.readOnly
	return c.fullConn.BeginTx(ctx, options)
}
