package traffic

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"pressmark/internal/fault"
)

// Place is what an admitted request holds. It implements wait.Place.
type Place struct {
	gate                *Gate
	slots               *semaphore.Weighted
	request             context.Context
	forBody, waitWeight int64

	mu       sync.Mutex
	working  bool // it holds the slot for its work
	waits    int  // under way; one may be inside another
	released bool
}

func (p *Place) take(weight int64) bool {
	if p.slots.TryAcquire(weight) {
		return true
	}
	queueing, cancel := context.WithTimeout(p.request, p.gate.Queue)
	defer cancel()
	return p.slots.Acquire(queueing, weight) == nil
}

// Leave lets another request work while this one waits. Once its reply has begun it does nothing.
func (p *Place) Leave() (resume func(), err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.released {
		return func() {}, nil
	}
	if p.waits == 0 {
		if !p.gate.waiters.TryAcquire(p.waitWeight) {
			return func() {}, fault.New(fault.Unavailable, "As many requests are waiting as the server takes (--max-waiting). Try again.")
		}
		p.gate.idle.Add(1)
		p.stopWorking()
	}
	p.waits++
	return sync.OnceFunc(p.resume), nil
}

// resume goes on without a slot if none comes in time, as the request may hold a lock or have written already.
func (p *Place) resume() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.waits--; p.waits == 0 {
		p.working = !p.released && p.take(1)
		p.gate.idle.Add(-1)
		p.gate.waiters.Release(p.waitWeight)
	}
}

// Release gives the place back for good. A second call does nothing, nor does one on nil.
func (p *Place) Release() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.released {
		p.released = true
		p.stopWorking()
		p.slots.Release(p.forBody)
	}
}

func (p *Place) stopWorking() {
	if p.working {
		p.working = false
		p.slots.Release(1)
	}
}
