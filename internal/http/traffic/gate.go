// Package traffic keeps slow and numerous clients from exhausting a server.
package traffic

import (
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"pressmark/internal/fault"
)

// Gate admits requests first come, first served. Those with a body have
// a semaphore of their own, so that uploads cannot starve readers.
type Gate struct {
	Limits
	maxBody                int64
	reads, bodies, waiters *semaphore.Weighted
	idle                   atomic.Int64
}

// NewGate takes the size limit of a body that is read into memory.
func NewGate(limits Limits, maxBody int64) *Gate {
	slots := func(n int) *semaphore.Weighted { return semaphore.NewWeighted(int64(n)) }
	return &Gate{Limits: limits, maxBody: maxBody, reads: slots(limits.Requests), bodies: slots(limits.Requests), waiters: slots(limits.Waiting)}
}

// Idle counts the requests that have given back their place to wait.
func (g *Gate) Idle() int { return int(g.idle.Load()) }

// Admit waits for a place. A body that is not streamed to disk takes a further
// slot for each MiB that it may have, which bounds the memory of all together.
func (g *Gate) Admit(r *http.Request, streamed bool) (*Place, error) {
	p, inMemory := &Place{gate: g, slots: g.bodies, request: r.Context()}, int64(0)
	switch size := r.ContentLength; {
	case size == 0:
		p.slots = g.reads
	case streamed || size > g.maxBody: // the latter is refused unread
	case size < 0 || r.Header.Get("Content-Encoding") != "":
		inMemory = g.maxBody
	default:
		inMemory = size
	}
	// A waiter keeps the slots of its body's whole MiBs, and counts once more for each 64 KiB of the rest.
	p.waitWeight = min(1+inMemory%(1<<20)>>16, int64(g.Waiting))
	weight := min(1+inMemory>>20, int64(g.Requests))
	if !p.take(weight) {
		return nil, fault.New(fault.Unavailable, "The server is working on as many requests as it takes (--max-requests). Try again.")
	}
	p.working, p.forBody = true, weight-1
	return p, nil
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
	// Waiting limits the requests that wait for a file, a lock, memory or a read model.
	Waiting int
	// Timeout is how long a client may take over its headers, or over minProgress bytes.
	Timeout time.Duration
}

// DefaultLimits suit a few cores and a few GiB.
func DefaultLimits() Limits {
	return Limits{Connections: 4096, Requests: 128, Queue: 10 * time.Second, Waiting: 2048, Timeout: 30 * time.Second}
}

// Check names the settings that cannot work.
func (l Limits) Check() error {
	if l.Connections < 1 || l.Requests < 1 || l.Waiting < 1 || l.Timeout <= 0 || l.Queue < 0 {
		return errors.New("--max-connections, --max-requests, --max-waiting and --client-timeout must be above 0, and --queue-wait not below")
	}
	return nil
}
