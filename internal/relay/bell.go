package relay

import (
	"context"
	"sync"
	"time"
)

// Bell wakes all who wait for a change. The zero value is ready.
type Bell struct {
	mu   sync.Mutex
	next chan struct{}
}

// Next is closed by the next Ring. Take it before looking at the state that
// it guards, or a change in between is missed.
func (b *Bell) Next() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next == nil {
		b.next = make(chan struct{})
	}
	return b.next
}

// Ring wakes those who wait.
func (b *Bell) Ring() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next != nil {
		close(b.next)
		b.next = nil
	}
}

// Pause waits for d, for wake or for the end of ctx, and reports whether ctx
// is still alive. wake may be nil.
func Pause(ctx context.Context, d time.Duration, wake <-chan struct{}) bool {
	select {
	case <-ctx.Done():
	case <-wake:
	case <-time.After(d):
	}
	return ctx.Err() == nil
}
