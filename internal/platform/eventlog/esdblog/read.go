package esdblog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"pressmark/internal/platform/eventlog"
)

const maxPage = 500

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
	return callWithRetry(ctx, l.conn, func(ctx context.Context, client *esdb.Client) (page, error) {
		return collect(client.ReadStream(ctx, fullName, options, count))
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
