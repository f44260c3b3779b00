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

// HeldLock is an advisory lock across all processes on a database. It is lost
// silently if its connection breaks, so call Confirm before acting on it.
type HeldLock struct {
	name    string
	release func()

	mu      sync.Mutex
	session *sql.Conn
}

// Lock waits for the named lock, exclusively.
func Lock(ctx context.Context, db *sqlx.DB, name string) (*HeldLock, error) {
	return acquire(ctx, db, name, exclusive)
}

// LockShared waits until nobody holds the named lock exclusively.
func LockShared(ctx context.Context, db *sqlx.DB, name string) (*HeldLock, error) {
	return acquire(ctx, db, name, shared)
}

// ErrBusy means that a lock was not free in time.
var ErrBusy = errors.New("others hold the lock")

// LockWithin is Lock with a timeout. Keep it short: callers of LockShared queue behind the wait.
func LockWithin(ctx context.Context, db *sqlx.DB, name string, timeout time.Duration) (*HeldLock, error) {
	waiting, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	lock, err := Lock(waiting, db, name)
	if err != nil && waiting.Err() != nil && ctx.Err() == nil {
		return nil, ErrBusy
	}
	return lock, err
}

// Release may be called more than once.
func (l *HeldLock) Release() { l.release() }

// Confirm fails with an outage if the lock was lost.
func (l *HeldLock) Confirm(ctx context.Context) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), connectTimeout)
	defer cancel()
	if _, err := l.session.ExecContext(ctx, `SELECT`); err != nil {
		return unreachable(fmt.Errorf("the lock %s was lost: %w", l.name, err))
	}
	return nil
}
