// Package traffic keeps slow and numerous clients from exhausting a server.
package traffic

import (
	"errors"
	"time"
)

// leastProgress is what a client must send or take within each Timeout.
const leastProgress = 4 << 10

// Limits bound what clients can hold at once.
type Limits struct {
	Connections int
	// Requests are worked on at once, of those with a body and again of those
	// without. Another waits for a place for at most Queue.
	Requests int
	Queue    time.Duration
	// Timeout is how long a client may take over its headers, or over leastProgress bytes.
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
