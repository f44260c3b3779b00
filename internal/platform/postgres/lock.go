package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/semaphore"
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

const (
	// maxShared is how many callers in one process may share a lock at a time.
	maxShared     = 32
	unlockTimeout = 5 * time.Second
	lockAttempts  = 4 // the idle sessions may have died with the server
)

type lockMode struct {
	query  string
	weight int64
}

var (
	exclusive = lockMode{`SELECT pg_advisory_lock(hashtextextended($1, 0))`, maxShared}
	shared    = lockMode{`SELECT pg_advisory_lock_shared(hashtextextended($1, 0))`, 1}
)

// locker keeps locks out of the main pool, where those who wait would take the
// connections that the holder needs to finish. Callers in one process queue at
// a semaphore first, so many waiters use few connections.
type locker struct {
	sessions *sql.DB
	common   commonSession
	mu       sync.Mutex
	gates    map[string]*gate
}

type gate struct {
	*semaphore.Weighted
	users int
}

func newLocker(dial quietConnector) *locker {
	sessions := sql.OpenDB(dial)
	return &locker{sessions: sessions, common: commonSession{pool: sessions}, gates: map[string]*gate{}}
}

func lockerOf(db *sqlx.DB) (*locker, error) {
	c, opened := db.Driver().(*connector)
	if !opened {
		return nil, errors.New("locks need a pool from postgres.Open")
	}
	return c.locks, nil
}

func (l *locker) close() error {
	l.common.close()
	return l.sessions.Close()
}

func acquire(ctx context.Context, db *sqlx.DB, name string, mode lockMode) (*HeldLock, error) {
	locks, err := lockerOf(db)
	if err != nil {
		return nil, err
	}
	leave, ok := locks.enter(name, mode.weight, func(g *gate) bool { return g.Acquire(ctx, mode.weight) == nil })
	if !ok {
		return nil, ctx.Err()
	}
	session, err := locks.hold(ctx, name, mode)
	if err != nil {
		leave()
		return nil, err
	}
	return &HeldLock{name: name, session: session, release: sync.OnceFunc(func() { unlock(session); leave() })}, nil
}

func (l *locker) tryEnter(name string) (leave func(), ok bool) {
	return l.enter(name, maxShared, func(g *gate) bool { return g.TryAcquire(maxShared) })
}

func (l *locker) enter(name string, weight int64, acquire func(*gate) bool) (leave func(), ok bool) {
	g := l.addUsers(name, 1)
	if ok = acquire(g); !ok {
		l.addUsers(name, -1)
	}
	return func() { g.Release(weight); l.addUsers(name, -1) }, ok
}

// addUsers counts the references to a gate, and drops it at zero.
func (l *locker) addUsers(name string, change int) *gate {
	l.mu.Lock()
	defer l.mu.Unlock()
	g := l.gates[name]
	if g == nil {
		g = &gate{Weighted: semaphore.NewWeighted(maxShared)}
		l.gates[name] = g
	}
	if g.users += change; g.users == 0 {
		delete(l.gates, name)
	}
	return g
}

// hold returns the session that has the lock.
func (l *locker) hold(ctx context.Context, name string, mode lockMode) (*sql.Conn, error) {
	for try := 1; ; try++ {
		session, err := l.sessions.Conn(ctx)
		if err != nil {
			return nil, fmt.Errorf("lock %s: %w", name, err)
		}
		if _, err = session.ExecContext(ctx, mode.query, name); err == nil {
			return session, nil
		}
		discard(session) // it may have got the lock as it was cancelled
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if try == lockAttempts || !Transient(err) {
			return nil, fmt.Errorf("lock %s: %w", name, err)
		}
	}
}

func unlock(session *sql.Conn) {
	ctx, cancel := context.WithTimeout(context.Background(), unlockTimeout)
	defer cancel()
	if _, err := session.ExecContext(ctx, `SELECT pg_advisory_unlock_all()`); err != nil {
		discard(session)
	}
	session.Close()
}

func discard(session *sql.Conn) {
	_ = session.Raw(func(any) error { return driver.ErrBadConn })
}
