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
	"github.com/lib/pq"
	"golang.org/x/sync/semaphore"
)

const (
	// sharers is how many callers in one process may share a lock at a time.
	sharers       = 32
	unlockTimeout = 5 * time.Second
)

// Lock waits for the named lock, which excludes every process on the database.
// A lock ends with its connection, so it orders work but cannot fence a write.
func Lock(ctx context.Context, db *sqlx.DB, name string) (release func(), err error) {
	release, _, err = take(ctx, db, name, exclusive)
	return release, err
}

// LockShared waits until nobody holds Lock on name, and keeps them out.
func LockShared(ctx context.Context, db *sqlx.DB, name string) (release func(), err error) {
	release, _, err = take(ctx, db, name, shared)
	return release, err
}

// TryLock is Lock without waiting. Unless ok, release does nothing.
func TryLock(ctx context.Context, db *sqlx.DB, name string) (release func(), ok bool, err error) {
	return take(ctx, db, name, attempt)
}

type lockMode struct {
	query  string
	weight int64
	waits  bool
}

var (
	exclusive = lockMode{`SELECT true FROM pg_advisory_lock(hashtextextended($1, 0))`, sharers, true}
	shared    = lockMode{`SELECT true FROM pg_advisory_lock_shared(hashtextextended($1, 0))`, 1, true}
	attempt   = lockMode{`SELECT pg_try_advisory_lock(hashtextextended($1, 0))`, sharers, false}
)

// locker keeps locks out of the main pool, where those who wait would take the
// connections that the holder needs to finish. Callers in one process queue at
// a gate first, so a crowd uses few connections.
type locker struct {
	sessions *sql.DB
	mu       sync.Mutex
	gates    map[string]*gate
}

type gate struct {
	*semaphore.Weighted
	users int
}

func newLocker(dial *pq.Connector) *locker {
	return &locker{sessions: sql.OpenDB(quietConnector{dial}), gates: map[string]*gate{}}
}

func take(ctx context.Context, db *sqlx.DB, name string, mode lockMode) (release func(), ok bool, err error) {
	c, opened := db.Driver().(*connector)
	if !opened {
		return func() {}, false, errors.New("locks need a pool from postgres.Open")
	}
	leave, ok := c.locks.enter(ctx, name, mode)
	if !ok {
		return func() {}, false, ctx.Err()
	}
	session, err := c.locks.hold(ctx, name, mode)
	if session == nil {
		leave()
		return func() {}, false, err
	}
	return sync.OnceFunc(func() { unlock(session); leave() }), true, nil
}

func (l *locker) enter(ctx context.Context, name string, mode lockMode) (leave func(), ok bool) {
	g := l.count(name, 1)
	if mode.waits {
		ok = g.Acquire(ctx, mode.weight) == nil
	} else {
		ok = g.TryAcquire(mode.weight)
	}
	if !ok {
		l.count(name, -1)
	}
	return func() { g.Release(mode.weight); l.count(name, -1) }, ok
}

// count keeps a gate for as long as it has users.
func (l *locker) count(name string, change int) *gate {
	l.mu.Lock()
	defer l.mu.Unlock()
	g := l.gates[name]
	if g == nil {
		g = &gate{Weighted: semaphore.NewWeighted(sharers)}
		l.gates[name] = g
	}
	if g.users += change; g.users == 0 {
		delete(l.gates, name)
	}
	return g
}

// hold returns the session that has the lock, or nil.
func (l *locker) hold(ctx context.Context, name string, mode lockMode) (*sql.Conn, error) {
	const tries = 4 // the idle sessions may have died with the server
	for try := 1; ; try++ {
		session, err := l.sessions.Conn(ctx)
		if err != nil {
			return nil, fmt.Errorf("lock %s: %w", name, err)
		}
		var held bool
		if err = session.QueryRowContext(ctx, mode.query, name).Scan(&held); held && err == nil {
			return session, nil
		} else if err == nil {
			return nil, session.Close()
		}
		discard(session) // it may have got the lock as it was cancelled
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if try == tries || !Transient(err) {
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
