package commands

import (
	"cmp"
	"context"
	"sync"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/erasure"
	"pressmark/internal/platform/postgres"
)

// LockStream serialises this process's writers of a stream, so that only other
// processes cause conflicts. Every method that appends takes it, except Append.
func (s *Store) LockStream(ctx context.Context, stream string) (unlock func(), err error) {
	return cmp.Or(s.root, s).streams.lock(ctx, stream)
}

// Holding returns a view of the store that refuses to append once lock is lost.
func (s *Store) Holding(lock *postgres.HeldLock) *Store {
	return &Store{
		Log: s.Log, Blobs: s.Blobs, Models: s.Models, Logger: s.Logger, WaitTimeout: s.waitTimeout(),
		root: cmp.Or(s.root, s), locks: append([]*postgres.HeldLock{lock}, s.locks...),
	}
}

// BlockPurges keeps purges out until release. Store blobs, and append the event
// that names them, through the returned view: a purge could otherwise erase a
// blob that was already there for another reason.
func (s *Store) BlockPurges(ctx context.Context, db *sqlx.DB) (_ *Store, release func(), err error) {
	lock, err := postgres.LockShared(ctx, db, erasure.Lock)
	if err != nil {
		return nil, nil, err
	}
	return s.Holding(lock), lock.Release, nil
}

// keyedMutex is a mutex for each key. The zero value is ready.
type keyedMutex struct {
	mu      sync.Mutex
	entries map[string]*mutexEntry
}

type mutexEntry struct {
	held chan struct{}
	refs int
}

func (m *keyedMutex) lock(ctx context.Context, key string) (unlock func(), err error) {
	e := m.ref(key, 1)
	select {
	case e.held <- struct{}{}:
		return func() { <-e.held; m.ref(key, -1) }, nil
	case <-ctx.Done():
		m.ref(key, -1)
		return nil, ctx.Err()
	}
}

// ref changes the count of an entry's holders and waiters, and drops it at zero.
func (m *keyedMutex) ref(key string, delta int) *mutexEntry {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.entries == nil {
		m.entries = map[string]*mutexEntry{}
	}
	e := m.entries[key]
	if e == nil {
		e = &mutexEntry{held: make(chan struct{}, 1)}
		m.entries[key] = e
	}
	if e.refs += delta; e.refs == 0 {
		delete(m.entries, key)
	}
	return e
}
