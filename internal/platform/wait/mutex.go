package wait

import (
	"context"
	"sync"
)

// KeyedMutex is a mutex for each key. The zero value is ready.
type KeyedMutex struct {
	mu      sync.Mutex
	entries map[string]*mutexEntry
}

type mutexEntry struct {
	held chan struct{}
	refs int
}

// Lock waits for a key until ctx ends.
func (m *KeyedMutex) Lock(ctx context.Context, key string) (unlock func(), err error) {
	e := m.ref(key, 1)
	unlock = func() { <-e.held; m.ref(key, -1) }
	select {
	case e.held <- struct{}{}:
		return unlock, nil
	default:
	}
	resume, _ := Idle(ctx)
	defer resume()
	select {
	case e.held <- struct{}{}:
		return unlock, nil
	case <-ctx.Done():
		m.ref(key, -1)
		return nil, ctx.Err()
	}
}

// ref changes the count of an entry's holders and waiters, and drops it at zero.
func (m *KeyedMutex) ref(key string, delta int) *mutexEntry {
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
