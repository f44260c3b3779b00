package commands

import (
	"context"
	"sync"
)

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
