package server

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"pressmark/domain/archive"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
)

const (
	// lease is how long a process trusts its caches after the database has confirmed the checkpoints.
	// A takedown is answered that long after it took effect, so no node depends on a notification.
	lease        = 100 * time.Millisecond
	renewTimeout = 2 * time.Second
)

var started = time.Now()

// checkpoints tells caches how far the read models have come.
type checkpoints struct {
	runner    *projector.Runner
	takedowns *takedownGuard

	asked    atomic.Int64 // when the last query began that has been answered, as a time.Duration since started
	renewing atomic.Bool
	query    singleflight.Group
}

// leased renews the lease if it must, and reports whether it holds. Under load it is renewed before it ends.
func (c *checkpoints) leased() bool {
	now := time.Since(started)
	age := func() time.Duration { return now - time.Duration(c.asked.Load()) }
	if age() > lease/3 && c.renewing.CompareAndSwap(false, true) {
		go func() {
			defer c.renewing.Store(false)
			c.renew()
		}()
	}
	// The first query may have begun too long ago.
	return age() <= lease || c.renew() && (age() <= lease || c.renew())
}

func (c *checkpoints) renew() bool {
	_, err, _ := c.query.Do("", func() (any, error) {
		ctx, cancel := context.WithTimeout(context.Background(), renewTimeout)
		defer cancel()
		asked := time.Since(started)
		_, err := c.runner.Status(ctx)
		if err == nil {
			c.asked.Store(int64(asked))
		}
		return nil, err
	})
	return err == nil
}

// sum grows whenever one of the models advances.
func (c *checkpoints) sum(models ...string) (sum int64) {
	for _, model := range models {
		pos, _ := c.runner.Checkpoint(model)
		sum += int64(pos)
	}
	return sum
}

// of is the sum of the checkpoints of the archive and other models. It is fresh unless a takedown may be missing from it.
func (c *checkpoints) of(others ...string) func() (eventlog.Position, bool) {
	return func() (eventlog.Position, bool) {
		fresh := c.leased() && !c.takedowns.due()
		return eventlog.Position(c.sum(archive.Stream) + c.sum(others...)), fresh
	}
}
