package esdblog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/wait"
)

const (
	maxPage = 500
	// firstHeadPage has room for the links that the server's projections write after an event.
	firstHeadPage = 8
)

// page is what one read gives, of this log or not.
type page []*esdb.RecordedEvent

func collect(stream *esdb.ReadStream, err error) (events page, _ error) {
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	for {
		switch e, err := stream.Recv(); {
		case err == nil:
			events = append(events, e.OriginalEvent())
		case err == io.EOF, hasCode(err, esdb.ErrorCodeResourceNotFound): //nolint:errorlint // a wrapped EOF is a broken stream
			return events, nil
		default:
			return nil, err
		}
	}
}

func (l *Log) owns(e *esdb.RecordedEvent) bool { return strings.HasPrefix(e.StreamID, l.prefix()) }

func (l *Log) decode(e *esdb.RecordedEvent) (eventlog.Recorded, error) {
	if e.Position.Commit == 0 || e.Position.Commit > math.MaxInt64 {
		return eventlog.Recorded{}, errors.New("this server gives no positions when a stream is read: EventStoreDB 22.10 or later is needed")
	}
	var meta envelope
	if err := json.Unmarshal(e.UserMetadata, &meta); err != nil {
		return eventlog.Recorded{}, fmt.Errorf("another program has written revision %d of %s: its metadata: %w", e.EventNumber, e.StreamID, err)
	}
	return eventlog.Recorded{
		Event:  eventlog.Event{ID: e.EventID, Type: e.EventType, Data: e.Data, Actor: meta.Actor, Time: meta.Time.UTC(), Cause: meta.Cause},
		Stream: strings.TrimPrefix(e.StreamID, l.prefix()), Revision: eventlog.Revision(e.EventNumber), Position: eventlog.Position(e.Position.Commit),
	}, nil
}

func (l *Log) streamPage(ctx context.Context, fullName string, options esdb.ReadStreamOptions, count uint64) (page, error) {
	return callWithRetry(ctx, l.conn, func(ctx context.Context) (page, error) {
		return collect(l.conn.client.ReadStream(ctx, fullName, options, count))
	})
}

func (l *Log) readStream(ctx context.Context, stream string, options esdb.ReadStreamOptions, count uint64) ([]eventlog.Recorded, error) {
	if eventlog.Validate(stream, nil) != nil {
		return nil, nil // nothing can have been appended to it
	}
	found, err := l.streamPage(ctx, l.prefix()+stream, options, count)
	events := make([]eventlog.Recorded, len(found))
	for i := 0; i < len(found) && err == nil; i++ {
		events[i], err = l.decode(found[i])
	}
	if err != nil {
		return nil, fmt.Errorf("read the stream %s: %w", stream, err)
	}
	return events, nil
}

// ReadStream implements eventlog.Log. It refuses a stream that has lost its
// start to a setting of the server, as a decision from the rest would be wrong.
func (l *Log) ReadStream(ctx context.Context, stream string) (events []eventlog.Recorded, err error) {
	for {
		more, err := l.readStream(ctx, stream, esdb.ReadStreamOptions{From: esdb.Revision(uint64(len(events)))}, maxPage)
		if err != nil {
			return nil, err
		}
		if len(more) > 0 && more[0].Revision != eventlog.Revision(len(events)) {
			return nil, fmt.Errorf("the stream %s%s has been truncated: it must have no $tb, $maxAge or $maxCount", l.prefix(), stream)
		}
		if events = append(events, more...); len(more) < maxPage {
			return events, nil
		}
	}
}

// Last implements eventlog.Log.
func (l *Log) Last(ctx context.Context, stream string) (eventlog.Revision, eventlog.Position, error) {
	last, err := l.readStream(ctx, stream, esdb.ReadStreamOptions{Direction: esdb.Backwards, From: esdb.End{}}, 1)
	if len(last) == 0 {
		return eventlog.NoStream, 0, err
	}
	return last[0].Revision, last[0].Position, nil
}

// allPosition is the $all position of an event of the log. Its two positions are
// equal, as the gRPC interface has no explicit transactions.
func allPosition(after eventlog.Position) esdb.AllPosition {
	if after == 0 {
		return esdb.Start{}
	}
	return esdb.Position{Commit: uint64(after), Prepare: uint64(after)}
}

// scan visits the events of $all beyond from, until visit returns false. It
// reads size of them at first, and more each time.
func (l *Log) scan(ctx context.Context, direction esdb.Direction, from esdb.AllPosition, size int, visit func(*esdb.RecordedEvent) bool) error {
	for ; ; size = min(4*size, maxPage) {
		options, count := esdb.ReadAllOptions{Direction: direction, From: from}, size+1 // the first may be the one at from
		events, err := callWithRetry(ctx, l.conn, func(ctx context.Context) (page, error) {
			return collect(l.conn.client.ReadAll(ctx, options, uint64(count)))
		})
		for _, e := range events {
			if esdb.AllPosition(e.Position) != options.From && !visit(e) {
				return nil
			}
			from = e.Position
		}
		if err != nil || len(events) < count {
			return err
		}
	}
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) (events []eventlog.Recorded, err error) {
	if limit < 1 {
		return nil, nil
	}
	var foreign error
	err = l.scan(ctx, esdb.Forwards, allPosition(after), min(limit, maxPage), func(e *esdb.RecordedEvent) bool {
		if l.owns(e) {
			var recorded eventlog.Recorded
			recorded, foreign = l.decode(e)
			events = append(events, recorded)
		}
		return foreign == nil && len(events) < limit
	})
	if err = errors.Join(err, foreign); err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	return events, nil
}

// Head implements eventlog.Log. It looks back from the end of $all, and no
// further than it has looked before.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	searched, end := l.searched.Position(), eventlog.Position(0)
	err := l.scan(ctx, esdb.Backwards, esdb.End{}, firstHeadPage, func(e *esdb.RecordedEvent) bool {
		at := eventlog.Position(e.Position.Commit)
		if end = max(end, at); l.owns(e) {
			l.head.Raise(at)
		}
		return !l.owns(e) && at > searched
	})
	if err != nil {
		return 0, fmt.Errorf("find the head of the log: %w", err)
	}
	l.searched.Raise(end)
	return l.head.Position(), nil
}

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
