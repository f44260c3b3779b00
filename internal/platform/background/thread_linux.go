package background

import (
	"time"

	"golang.org/x/sys/unix"
)

// lowerThread leaves the thread a quarter of a contended core; with less, busy
// readers would starve the bakes. Since Linux 6.12, its short slice lets a
// thread that wakes take the core without waiting for the next tick.
func lowerThread() {
	// If this is refused, the work runs like any other.
	_ = unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_BATCH, Nice: 5, Runtime: uint64(100 * time.Microsecond)}, 0)
}
