package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/semaphore"

	"pressmark/internal/platform/wait"
)

// HeldLock is an advisory lock across all processes on a database. It is lost
// silently if its connection breaks, so call Confirm before acting on it.
type HeldLock struct {
	name    string
	release func()
	common  *commonSession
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
	if err := l.common.confirm(ctx, l.session); err != nil {
		return unreachable(fmt.Errorf("the lock %s was lost: %w", l.name, err))
	}
	return nil
}

const (
	// maxShared is how many callers in one process may share a lock at a time.
	maxShared    = 32
	lockAttempts = 4 // the idle session may have died with the server
	// A lock that another process holds is asked for again after a time between these.
	firstPoll, slowestPoll = 2 * time.Millisecond, 50 * time.Millisecond
)

type lockMode struct {
	suffix string // of PostgreSQL's functions
	weight int64
}

var exclusive, shared = lockMode{"", maxShared}, lockMode{"_shared", 1}

// locker keeps all locks on one connection outside the main pool, so that neither
// holders nor waiters can exhaust that, or a pooler. Callers in one process queue
// at a semaphore first.
type locker struct {
	sessions *sql.DB
	common   commonSession
	mu       sync.Mutex
	gates    map[string]*gate
	outerTx  *semaphore.Weighted
}

type gate struct {
	*semaphore.Weighted
	users int
}

func newLocker(dial quietConnector) *locker {
	sessions := sql.OpenDB(dial)
	return &locker{sessions: sessions, common: commonSession{pool: sessions}, gates: map[string]*gate{}, outerTx: semaphore.NewWeighted(1)}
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
	var refusal error
	leave, ok := locks.enter(name, mode.weight, func(g *gate) bool {
		refusal = wait.Acquire(ctx, g.Weighted, mode.weight)
		return refusal == nil
	})
	if !ok {
		return nil, refusal
	}
	session, err := locks.hold(ctx, name, mode)
	if err != nil {
		leave()
		return nil, err
	}
	release := sync.OnceFunc(func() { locks.common.give(session, name, mode); leave() })
	return &HeldLock{name: name, common: &locks.common, session: session, release: release}, nil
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

// hold returns the session that has the lock. A waiter keeps a second lock, the turn,
// without which nobody asks for the first. So a busy process cannot starve another.
func (l *locker) hold(ctx context.Context, name string, mode lockMode) (*sql.Conn, error) {
	turn := "turn for " + name
	session, err := l.poll(ctx, turn, mode)
	if err != nil {
		return nil, err
	}
	defer l.common.give(session, turn, mode)
	return l.poll(ctx, name, mode)
}

// poll does not let the server wait, which would block the session for all other locks.
func (l *locker) poll(ctx context.Context, name string, mode lockMode) (session *sql.Conn, err error) {
	err = wait.Poll(ctx, wait.Slowing(firstPoll, slowestPoll), func() (bool, error) {
		session, err = l.common.take(ctx, name, mode)
		return session != nil, err
	})
	return session, err
}
