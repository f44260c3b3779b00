package esdblog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"golang.org/x/sync/semaphore"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"slices"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/wait"
)

const (
	maxCalls      = 256 // in the client at once
	probeAttempts = 3
	retryInterval = 50 * time.Millisecond
)

// connection guards against three habits of the client. Once it gives up looking
// for a server it is dead, and those who wait for it hang, so it never gives up.
// While it looks it heeds no context, so each call has a goroutine. And it
// panics if it is closed during a call.
type connection struct {
	client   *esdb.Client
	patience time.Duration
	calls    *semaphore.Weighted
	closed   chan struct{}
	closing  sync.Once
}

// connect first tries a client that does give up, as only that one says why.
func connect(ctx context.Context, cfg esdb.Configuration, patience time.Duration) (*connection, error) {
	probe, err := newConnection(cfg, probeAttempts, patience)
	if err != nil {
		return nil, err
	}
	defer probe.close()
	_, err = once(ctx, probe, func(ctx context.Context) (page, error) {
		return collect(probe.client.ReadAll(ctx, esdb.ReadAllOptions{Direction: esdb.Backwards, From: esdb.End{}}, 1))
	})
	switch {
	case is(err, esdb.ErrorCodeUnauthenticated, esdb.ErrorCodeAccessDenied):
		return nil, fmt.Errorf("%w; give a user who may read $all, over TLS", err)
	case err != nil && !is(err, esdb.ErrorCodeNotLeader):
		return nil, fmt.Errorf("%w; check the address, and add ?tls=false if the server has no TLS", err)
	}
	return newConnection(cfg, math.MaxInt, patience)
}

func newConnection(cfg esdb.Configuration, attempts int, patience time.Duration) (*connection, error) {
	cfg.MaxDiscoverAttempts, cfg.Logger = attempts, esdb.NoopLogging()
	client, err := esdb.NewClient(&cfg)
	return &connection{client: client, patience: patience, calls: semaphore.NewWeighted(maxCalls), closed: make(chan struct{})}, err
}

func (c *connection) close() {
	c.closing.Do(func() {
		close(c.closed)
		go func() {
			if c.calls.Acquire(context.Background(), maxCalls) == nil {
				_ = c.client.Close() // it cannot fail
				c.calls.Release(maxCalls)
			}
		}()
	})
}

// once makes a call, or stops waiting for it when ctx ends.
func once[T any](ctx context.Context, c *connection, call func(context.Context) (T, error)) (none T, err error) {
	if err := c.calls.Acquire(ctx, 1); err != nil {
		return none, err
	}
	select {
	case <-c.closed:
		c.calls.Release(1)
		return none, eventlog.ErrClosed
	default:
	}
	var result T
	done := make(chan error, 1)
	go func() {
		defer c.calls.Release(1)
		var err error
		// The client's own option for this header never reaches the server.
		result, err = call(metadata.AppendToOutgoingContext(ctx, "requires-leader", "true"))
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// insist repeats a call that may be repeated, until the patience is spent.
func insist[T any](ctx context.Context, c *connection, call func(context.Context) (T, error)) (T, error) {
	bounded, cancel := context.WithTimeout(ctx, c.patience)
	defer cancel()
	for {
		result, err := once(bounded, c, call)
		switch {
		case err == nil:
			return result, nil
		case ctx.Err() != nil:
			return result, ctx.Err()
		case bounded.Err() == nil && !passing(err):
			return result, err
		case !wait.Sleep(bounded, retryInterval, nil) && ctx.Err() == nil:
			return result, fmt.Errorf("%w (%w)", fault.New(fault.Unavailable, "EventStoreDB does not answer. Try again."), err)
		}
	}
}

// passing holds for a lost connection, an election and a timeout. The client
// reports a stream that broke while it was sending as io.EOF.
func passing(err error) bool {
	switch status.Code(err) {
	case codes.Unavailable, codes.Aborted, codes.DeadlineExceeded, codes.Canceled, codes.Internal:
		return true
	}
	return errors.Is(err, io.EOF) || is(err, esdb.ErrorCodeNotLeader)
}

func is(err error, codes ...esdb.ErrorCode) bool {
	e, ok := errors.AsType[*esdb.Error](err)
	return ok && slices.Contains(codes, e.Code())
}
