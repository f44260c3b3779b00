package esdblog

import (
	"context"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/wait"
)

const (
	maxRetryInterval = 2 * time.Second
	// pollInterval bounds the delay if a subscription falls silent without dropping.
	pollInterval = 5 * time.Second
)

// Wait implements eventlog.Log.
func (l *Log) Wait(ctx context.Context, after eventlog.Position) error {
	return l.head.Wait(ctx, after, l.closed)
}

// follow learns of other processes' appends through a catch-up subscription.
func (l *Log) follow(ctx context.Context) {
	l.following.Go(func() {
		for wait.Sleep(ctx, pollInterval, nil) {
			_, _ = l.Head(ctx) // the next poll tries again
		}
	})
	for delay := retryInterval; ; delay = min(2*delay, maxRetryInterval) {
		began := time.Now()
		err := l.subscribe(ctx)
		if time.Since(began) > maxRetryInterval {
			delay = retryInterval
		}
		if !wait.Sleep(ctx, delay, nil) {
			return
		}
		l.logger.Warn("the subscription to EventStoreDB was dropped; subscribing again", "error", err)
	}
}

// subscribe resumes from the last event, not from a checkpoint of the server:
// a checkpoint can be the position of an event that is yet to come.
func (l *Log) subscribe(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	options := esdb.SubscribeToAllOptions{
		From: allPosition(l.head.Position()), Filter: &esdb.SubscriptionFilter{Type: esdb.StreamFilterType, Prefixes: []string{l.prefix()}},
	}
	subscription, err := callOnce(ctx, l.conn, func(ctx context.Context) (*esdb.Subscription, error) {
		return l.conn.client.SubscribeToAll(ctx, options)
	})
	for err == nil {
		switch update := subscription.Recv(); {
		case update.SubscriptionDropped != nil:
			err = update.SubscriptionDropped.Error
		case update.EventAppeared != nil:
			l.head.Raise(eventlog.Position(update.EventAppeared.OriginalEvent().Position.Commit))
		}
	}
	return err
}

// Tail implements eventlog.Log.
func (l *Log) Tail(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	return l.ReadAll(ctx, after, limit)
}
