package traffic

import (
	"context"
	"net/http"

	"golang.org/x/sync/semaphore"

	"pressmark/internal/fault"
)

// Gate admits requests first come, first served. Those with a body have
// a semaphore of their own, so that uploads cannot starve readers.
type Gate struct {
	Limits
	maxBody       int64
	reads, bodies *semaphore.Weighted
}

// NewGate takes the size limit of a body that is read into memory.
func NewGate(limits Limits, maxBody int64) *Gate {
	return &Gate{limits, maxBody, semaphore.NewWeighted(int64(limits.Requests)), semaphore.NewWeighted(int64(limits.Requests))}
}

// Admit waits for a slot. A body that is not streamed to disk takes a further
// slot for each MiB that it may have, which bounds the memory of all together.
func (g *Gate) Admit(r *http.Request, streamed bool) (release func(), err error) {
	slots, weight := g.bodies, int64(1)
	switch size := r.ContentLength; {
	case size == 0:
		slots = g.reads
	case streamed || size > g.maxBody: // the latter is refused unread
	case size < 0 || r.Header.Get("Content-Encoding") != "":
		weight += g.maxBody >> 20
	default:
		weight += size >> 20
	}
	if weight = min(weight, int64(g.Requests)); !slots.TryAcquire(weight) {
		waiting, cancel := context.WithTimeout(r.Context(), g.Queue)
		defer cancel()
		if slots.Acquire(waiting, weight) != nil {
			return nil, fault.New(fault.Unavailable, "The server is working on as many requests as it takes (--max-requests). Try again.")
		}
	}
	return func() { slots.Release(weight) }, nil
}
