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
	lockTries     = 4 // the idle sessions may have died with the server
)

// Lock waits for the named lock, which excludes every process on the database.
// A lock ends with its connection, and its holder is not told: see Hold.
func Lock(ctx context.Context, db *sqlx.DB, name string) (release func(), err error) {
	_, release, err = take(ctx, db, name, exclusive)
	return release, err
}

type lockMode struct {
	query  string
	weight int64
}

var (
	exclusive = lockMode{`SELECT pg_advisory_lock(hashtextextended($1, 0))`, sharers}
	shared    = lockMode{`SELECT pg_advisory_lock_shared(hashtextextended($1, 0))`, 1}
)

// locker keeps locks out of the main pool, where those who wait would take the
// connections that the holder needs to finish. Callers in one process queue at
// a gate first, so a crowd uses few connections.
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

func newLocker(dial *pq.Connector) *locker {
	sessions := sql.OpenDB(quietConnector{dial})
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

func take(ctx context.Context, db *sqlx.DB, name string, mode lockMode) (session *sql.Conn, release func(), err error) {
	locks, err := lockerOf(db)
	if err != nil {
		return nil, func() {}, err
	}
	leave, ok := locks.enter(name, mode.weight, func(g *gate) bool { return g.Acquire(ctx, mode.weight) == nil })
	if !ok {
		return nil, func() {}, ctx.Err()
	}
	if session, err = locks.hold(ctx, name, mode); err != nil {
		leave()
		return nil, func() {}, err
	}
	return session, sync.OnceFunc(func() { unlock(session); leave() }), nil
}

func (l *locker) tryEnter(name string) (leave func(), ok bool) {
	return l.enter(name, sharers, func(g *gate) bool { return g.TryAcquire(sharers) })
}

func (l *locker) enter(name string, weight int64, acquire func(*gate) bool) (leave func(), ok bool) {
	g := l.count(name, 1)
	if ok = acquire(g); !ok {
		l.count(name, -1)
	}
	return func() { g.Release(weight); l.count(name, -1) }, ok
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
		if try == lockTries || !Transient(err) {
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
