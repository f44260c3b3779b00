// Package traffic keeps slow and numerous clients from exhausting a server.
package traffic

import (
	"errors"
	"time"
)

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
