package esdblog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

const retryInterval = 50 * time.Millisecond

// connect makes a first call, to say why the server cannot be used.
func connect(ctx context.Context, cfg esdb.Configuration, retryTimeout time.Duration) (*connection, error) {
	conn := newConnection(cfg, retryTimeout)
	_, err := callOnce(ctx, conn, func(ctx context.Context, client *esdb.Client) (page, error) {
		return collect(client.ReadAll(ctx, esdb.ReadAllOptions{Direction: esdb.Backwards, From: esdb.End{}}, 1))
	})
	if err == nil || hasCode(err, esdb.ErrorCodeNotLeader) {
		return conn, nil
	}
	conn.close()
	if hasCode(err, esdb.ErrorCodeUnauthenticated, esdb.ErrorCodeAccessDenied) {
		return nil, fmt.Errorf("%w; give a user who may read $all, over TLS", err)
	}
	return nil, fmt.Errorf("%w; check the address, and add ?tls=false if the server has no TLS", err)
}

// callOnce makes a call, or stops waiting for it when ctx ends, which discovery ignores.
func callOnce[T any](ctx context.Context, c *connection, call func(context.Context, *esdb.Client) (T, error)) (none T, err error) {
	client, release, err := c.acquire(ctx)
	if err != nil {
		return none, err
	}
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		// The client's own option for this header never reaches the server.
		result, err = call(metadata.AppendToOutgoingContext(ctx, "requires-leader", "true"), client)
		release(err)
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// callWithRetry retries an idempotent call on transient errors, until the timeout.
func callWithRetry[T any](ctx context.Context, c *connection, call func(context.Context, *esdb.Client) (T, error)) (T, error) {
	bounded, cancel := context.WithTimeout(ctx, c.retryTimeout)
	defer cancel()
	for {
		result, err := callOnce(bounded, c, call)
		switch {
		case err == nil:
			return result, nil
		case ctx.Err() != nil:
			return result, ctx.Err()
		case bounded.Err() == nil && !isTransient(err):
			return result, err
		case !wait.Sleep(bounded, retryInterval, nil) && ctx.Err() == nil:
			return result, fmt.Errorf("%w (%w)", fault.New(fault.Unavailable, "EventStoreDB does not answer. Try again."), err)
		}
	}
}

// isTransient is true for a lost connection, an election and a timeout. The client
// reports a stream that broke while it was sending as io.EOF.
func isTransient(err error) bool {
	switch status.Code(err) {
	case codes.Unavailable, codes.Aborted, codes.DeadlineExceeded, codes.Canceled, codes.Internal:
		return true
	case codes.Unknown:
		if strings.Contains(err.Error(), "No leader info") {
			return true
		}
	}
	return errors.Is(err, io.EOF) || hasCode(err, esdb.ErrorCodeNotLeader, esdb.ErrorCodeConnectionClosed)
}

func hasCode(err error, codes ...esdb.ErrorCode) bool {
	e, ok := errors.AsType[*esdb.Error](err)
	return ok && slices.Contains(codes, e.Code())
}
