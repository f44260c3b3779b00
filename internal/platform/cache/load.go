package cache

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"pressmark/internal/platform/wait"
)

// load is the making of a value, which other callers wait for.
type load struct {
	done  chan struct{}
	value Value
	err   error
}

// errAbandoned is the result of a load whose own caller has gone, or has panicked.
var errAbandoned = errors.New("the load was abandoned")

// Load gets a value or makes it, once for all who ask meanwhile. So build must not depend on who asks.
func Load[V Value](ctx context.Context, c *Cache, key Key, build func() (V, error)) (none V, _ error) {
	// A load that began before this call may have read what was taken down since. Its
	// value counts only if the cache still has it. That of any later load counts as it is.
	for later := false; ; later = true {
		if value, ok := c.Get(ctx, key).(V); ok {
			return value, nil
		}
		l, leads := c.join(key)
		if leads {
			return lead(ctx, c, key, l, build)
		}
		if err := l.wait(ctx); err != nil {
			return none, err
		}
		if value, _ := l.value.(V); later && !errors.Is(l.err, errAbandoned) {
			return value, l.err
		}
	}
}

func (c *Cache) join(key Key) (l *load, leads bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if l = c.loads[key]; l != nil {
		return l, false
	}
	l = &load{done: make(chan struct{}), err: errAbandoned}
	c.loads[key] = l
	return l, true
}

func lead[V Value](ctx context.Context, c *Cache, key Key, l *load, build func() (V, error)) (V, error) {
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.loads, key)
		close(l.done)
	}()
	ticket := c.Ticket()
	value, err := build()
	if err == nil {
		c.Put(key, value, ticket)
	}
	if err == nil || ctx.Err() == nil {
		l.value, l.err = value, err
	}
	return value, err
}

func (l *load) wait(ctx context.Context) error {
	resume, _ := wait.Idle(ctx) // with too many waiters, this one keeps its place
	defer resume()
	select {
	case <-l.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Lasting is the source of a value that never changes, such as one whose key is made of hashes.
var Lasting = []uuid.UUID{uuid.Nil}

type kept[T any] struct {
	value   T
	size    int64
	sources []uuid.UUID
}

func (k *kept[T]) Size() int64          { return k.size }
func (k *kept[T]) Sources() []uuid.UUID { return k.sources }

// Keep is Load for a value of any type, whose sources are known beforehand. A nil cache keeps nothing.
func Keep[T any](ctx context.Context, c *Cache, key Key, sources []uuid.UUID, build func() (value T, size int64, err error)) (value T, err error) {
	if c == nil {
		value, _, err = build()
		return value, err
	}
	k, err := Load(ctx, c, key, func() (*kept[T], error) {
		value, size, err := build()
		return &kept[T]{value, size, sources}, err
	})
	if err != nil {
		return value, err
	}
	return k.value, nil
}
