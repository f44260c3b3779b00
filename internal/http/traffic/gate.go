// Package traffic keeps slow and numerous clients from exhausting a server.
package traffic

import (
	"context"
	"errors"
	"net/http"
	"time"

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

// minProgress is how many bytes a client must send or receive within each Timeout.
const minProgress = 4 << 10

// Limits bound what clients can hold at once.
type Limits struct {
	Connections int
	// Requests limits concurrent requests, separately for those with a body and
	// those without. A further one waits for a slot for at most Queue.
	Requests int
	Queue    time.Duration
	// Timeout is how long a client may take over its headers, or over minProgress bytes.
	Timeout time.Duration
}

// DefaultLimits suit a few cores and a few GiB.
func DefaultLimits() Limits {
	return Limits{Connections: 4096, Requests: 128, Queue: 10 * time.Second, Timeout: 30 * time.Second}
}

// Check names the settings that cannot work.
func (l Limits) Check() error {
	if l.Connections < 1 || l.Requests < 1 || l.Timeout <= 0 || l.Queue < 0 {
		return errors.New("--max-connections, --max-requests and --client-timeout must be above 0, and --queue-wait not below")
	}
	return nil
}
