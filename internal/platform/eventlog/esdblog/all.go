package esdblog

import (
	"context"
	"fmt"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/wait"
)

const (
	// firstHeadPage has room for the links that the server's projections write after an event.
	firstHeadPage = 8
	// searchWindow is how many events of others the server passes for each checkpoint that it sends.
	searchWindow     = 1000
	maxRetryInterval = 2 * time.Second
	// pollInterval bounds the delay if a subscription falls silent without dropping.
	pollInterval = 5 * time.Second
)

// subscribe visits the events of this log that follow after, until visit returns false.
// The server leaves out all others, which the client can ask of it in no other kind of read.
func (l *Log) subscribe(ctx context.Context, client *esdb.Client, after eventlog.Position, visit func(*esdb.RecordedEvent) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	options := esdb.SubscribeToAllOptions{
		From: esdb.Start{}, MaxSearchWindow: searchWindow, Filter: &esdb.SubscriptionFilter{Type: esdb.StreamFilterType, Prefixes: []string{l.prefix()}},
	}
	if after > 0 { // the two positions of an event are equal, as the gRPC interface has no explicit transactions
		options.From = esdb.Position{Commit: uint64(after), Prepare: uint64(after)}
	}
	subscription, err := client.SubscribeToAll(ctx, options)
	for err == nil {
		switch update := subscription.Recv(); {
		case update.SubscriptionDropped != nil:
			err = update.SubscriptionDropped.Error
		case update.EventAppeared != nil && !visit(update.EventAppeared.OriginalEvent()):
			return nil
		}
	}
	return err
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	head, err := l.Head(ctx)
	if err != nil {
		return nil, err
	}
	return l.readUpTo(ctx, after, head, limit)
}

// Tail implements eventlog.Log.
func (l *Log) Tail(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	if head := l.head.Position(); after < head {
		return l.readUpTo(ctx, after, head, limit)
	}
	return l.ReadAll(ctx, after, limit)
}

// readUpTo stops at the head, so a reader never goes through what others wrote since.
func (l *Log) readUpTo(ctx context.Context, after, head eventlog.Position, limit int) (events []eventlog.Recorded, err error) {
	for after < head && len(events) < limit {
		from, count := after, min(limit-len(events), maxPage)
		found, err := callWithRetry(ctx, l.conn, func(ctx context.Context, client *esdb.Client) (found page, err error) {
			err = l.subscribe(ctx, client, from, func(e *esdb.RecordedEvent) bool {
				found = append(found, e)
				return len(found) < count && e.Position.Commit < uint64(head)
			})
			return found, err
		})
		for i := 0; i < len(found) && err == nil; i++ {
			var recorded eventlog.Recorded
			recorded, err = l.decode(found[i])
			events, after = append(events, recorded), recorded.Position
		}
		if err != nil {
			return nil, fmt.Errorf("read the log: %w", err)
		}
	}
	return events, nil
}

// Head implements eventlog.Log. It looks back from the end of $all, and no
// further than it has looked before.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	searched, end := l.searched.Position(), eventlog.Position(0)
	var from esdb.AllPosition = esdb.End{}
	for size, more := firstHeadPage, true; more; size = min(4*size, maxPage) {
		options := esdb.ReadAllOptions{Direction: esdb.Backwards, From: from}
		events, err := callWithRetry(ctx, l.conn, func(ctx context.Context, client *esdb.Client) (page, error) {
			return collect(client.ReadAll(ctx, options, uint64(size)))
		})
		if err != nil {
			return 0, fmt.Errorf("find the head of the log: %w", err)
		}
		more = len(events) == size
		for _, e := range events {
			at := eventlog.Position(e.Position.Commit)
			if from, end = e.Position, max(end, at); l.owns(e) {
				l.head.Raise(at)
			}
			more = more && !l.owns(e) && at > searched
		}
	}
	l.searched.Raise(end)
	return l.head.Position(), nil
}

// Wait implements eventlog.Log.
func (l *Log) Wait(ctx context.Context, after eventlog.Position) error {
	return l.head.Wait(ctx, after, l.closed)
}

// follow learns of other processes' appends. Its one call lasts, so it has a connection of its own.
// It resumes from the last event, since a checkpoint of the server can be the position of one that is yet to come.
func (l *Log) follow(ctx context.Context) {
	l.following.Go(func() {
		for wait.Sleep(ctx, pollInterval, nil) {
			_, _ = l.Head(ctx) // the next poll tries again
		}
	})
	conn := newConnection(l.client, 0)
	defer conn.close()
	for delay := retryInterval; ; delay = min(2*delay, maxRetryInterval) {
		began := time.Now()
		_, err := callOnce(ctx, conn, func(ctx context.Context, client *esdb.Client) (any, error) {
			return nil, l.subscribe(ctx, client, l.head.Position(), func(e *esdb.RecordedEvent) bool {
				l.head.Raise(eventlog.Position(e.Position.Commit))
				return true
			})
		})
		if time.Since(began) > maxRetryInterval {
			delay = retryInterval
		}
		if !wait.Sleep(ctx, delay, nil) {
			return
		}
		l.logger.Warn("the subscription to EventStoreDB was dropped; subscribing again", "error", err)
	}
}
