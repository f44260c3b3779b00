package esdblog

import (
	"context"
	"sync"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"pressmark/internal/platform/eventlog"
)

const (
	discoveryAttempts = 3
	// reconnectInterval spaces the connections to a server that is unavailable.
	reconnectInterval = 100 * time.Millisecond
)

// connection works around three faults of the client. It panics if it is closed during a call.
// The call that follows an Unavailable opens a socket without closing the last. And once
// discovery gives up, all callers but the first hang.
//
// So a client that has lost its server is closed, and a new one takes one call at a time until it works.
type connection struct {
	cfg          esdb.Configuration
	retryTimeout time.Duration
	trial        *semaphore.Weighted

	mu      sync.Mutex
	current *client // nil until a trial has succeeded
	closed  bool
}

type client struct {
	*esdb.Client
	users int
}

func newConnection(cfg esdb.Configuration, retryTimeout time.Duration) *connection {
	cfg.MaxDiscoverAttempts, cfg.Logger = discoveryAttempts, esdb.NoopLogging()
	return &connection{cfg: cfg, retryTimeout: retryTimeout, trial: semaphore.NewWeighted(1)}
}

// acquire lends a client for one call. release takes the call's error.
func (c *connection) acquire(ctx context.Context) (_ *esdb.Client, release func(error), err error) {
	lent, onTrial, err := c.choose(ctx)
	if err != nil {
		return nil, nil, err
	}
	return lent.Client, func(err error) {
		lost := status.Code(err) == codes.Unavailable || hasCode(err, esdb.ErrorCodeConnectionClosed)
		c.giveBack(lent, onTrial, lost)
		if onTrial && lost {
			time.AfterFunc(reconnectInterval, func() { c.trial.Release(1) })
		} else if onTrial {
			c.trial.Release(1)
		}
	}, nil
}

// choose takes the client that works, or else waits for its turn to try a new one.
func (c *connection) choose(ctx context.Context) (lent *client, onTrial bool, err error) {
	if lent, err = c.borrow(); lent != nil || err != nil {
		return lent, false, err
	}
	if err := c.trial.Acquire(ctx, 1); err != nil {
		return nil, false, err
	}
	if lent, err = c.borrow(); lent == nil && err == nil {
		cfg, made := c.cfg, &client{users: 1}
		if made.Client, err = esdb.NewClient(&cfg); err == nil {
			return made, true, nil
		}
	}
	c.trial.Release(1)
	return lent, false, err
}

func (c *connection) borrow() (*client, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return nil, eventlog.ErrClosed
	}
	if c.current != nil {
		c.current.users++
	}
	return c.current, nil
}

func (c *connection) giveBack(lent *client, onTrial, lost bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case onTrial && !lost && !c.closed:
		c.current = lent
	case lost && c.current == lent:
		c.current = nil
	}
	if lent.users--; lent.users == 0 && lent != c.current {
		_ = lent.Close() // it cannot fail
	}
}

// close lets the calls under way finish.
func (c *connection) close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.current != nil && c.current.users == 0 {
		_ = c.current.Close() // it cannot fail
	}
	c.current, c.closed = nil, true
}
