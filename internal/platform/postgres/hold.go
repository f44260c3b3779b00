package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
)

// hold is a lock that a context's work relies on.
type hold struct {
	name  string
	outer *hold

	mu      sync.Mutex
	session *sql.Conn
}

type holdKey struct{}

// Hold is Lock for work that must stop if the lock is lost with its
// connection. The work runs in the context returned, and asks Confirm.
func Hold(ctx context.Context, db *sqlx.DB, name string) (held context.Context, release func(), err error) {
	return holdIn(ctx, db, name, exclusive)
}

// ErrBusy means that a lock was not free in time.
var ErrBusy = errors.New("others hold the lock")

// HoldWithin is Hold with a bound on the wait, during which all who come for
// the shared lock queue too.
func HoldWithin(ctx context.Context, db *sqlx.DB, name string, patience time.Duration) (context.Context, func(), error) {
	waiting, cancel := context.WithCancel(ctx)
	giveUp := time.AfterFunc(patience, cancel)
	held, release, err := Hold(waiting, db, name)
	if giveUp.Stop() {
		return held, func() { release(); cancel() }, err
	}
	release()
	return ctx, func() {}, ErrBusy
}

// HoldShared waits until nobody has Lock or Hold on name, and keeps them out.
func HoldShared(ctx context.Context, db *sqlx.DB, name string) (held context.Context, release func(), err error) {
	return holdIn(ctx, db, name, shared)
}

func holdIn(ctx context.Context, db *sqlx.DB, name string, mode lockMode) (context.Context, func(), error) {
	session, release, err := take(ctx, db, name, mode)
	if err != nil {
		return ctx, release, err
	}
	outer, _ := ctx.Value(holdKey{}).(*hold)
	return context.WithValue(ctx, holdKey{}, &hold{name: name, session: session, outer: outer}), release, nil
}

// Confirm fails unless every lock that ctx was given is still held.
func Confirm(ctx context.Context) error {
	for h, _ := ctx.Value(holdKey{}).(*hold); h != nil; h = h.outer {
		if err := h.confirm(ctx); err != nil {
			return unreachable(fmt.Errorf("the lock %s was lost: %w", h.name, err))
		}
	}
	return nil
}

func (h *hold) confirm(ctx context.Context) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), connectTimeout)
	defer cancel()
	_, err := h.session.ExecContext(ctx, `SELECT`)
	return err
}
