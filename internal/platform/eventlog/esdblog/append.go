package esdblog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
)

// envelope is an event's metadata. The server's own date would change when a
// log is restored.
type envelope struct {
	Actor string    `json:"actor,omitempty"`
	Time  time.Time `json:"time"`
	Cause string    `json:"cause,omitempty"`
}

// Append implements eventlog.Log. Once the events are sent, it waits for the
// outcome even if ctx ends, so that the caller knows whether they were stored.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	position, err := l.append(ctx, stream, expected, events)
	if err != nil {
		return 0, fmt.Errorf("append to %.100q: %w", stream, err)
	}
	l.head.Raise(position)
	return position, nil
}

func (l *Log) append(ctx context.Context, stream string, expected eventlog.Revision, events []eventlog.Event) (eventlog.Position, error) {
	if err := errors.Join(ctx.Err(), eventlog.Validate(stream, events)); err != nil {
		return 0, err
	}
	if len(events) == 0 {
		revision, position, err := l.Last(ctx, stream)
		if err == nil && revision != expected {
			err = eventlog.ErrConflict
		}
		return position, err
	}
	proposed, err := l.encode(events)
	if err != nil {
		return 0, err
	}
	ctx = context.WithoutCancel(ctx)
	written, err := l.write(ctx, l.prefix()+stream, expected, proposed...)
	if err != nil {
		return 0, err
	}
	if written.CommitPosition > 0 && written.CommitPosition <= math.MaxInt64 {
		return eventlog.Position(written.CommitPosition), nil
	}
	return l.positionOf(ctx, stream, written.NextExpectedVersion) // the reply to a retry may have no position
}

// encode checks the size itself, since the server's refusal of a long append
// can reach the client as a broken stream.
func (l *Log) encode(events []eventlog.Event) ([]esdb.EventData, error) {
	proposed, size := make([]esdb.EventData, len(events)), 0
	for i, e := range events {
		meta, err := json.Marshal(envelope{Actor: e.Actor, Time: e.Time.UTC().Truncate(time.Microsecond), Cause: e.Cause})
		if err != nil {
			return nil, err
		}
		proposed[i] = esdb.EventData{EventID: e.ID, EventType: e.Type, ContentType: esdb.ContentTypeJson, Data: e.Data, Metadata: meta}
		size += len(e.Data) + len(meta) + 2*len(e.Type) // the server counts a type in UTF-16
	}
	if size > l.maxAppend {
		return nil, fault.New(fault.TooLarge, "This change takes %d bytes in the log, and the limit is %d (maxAppendSize in --event-store, and the server's MaxAppendSize).", size, l.maxAppend)
	}
	return proposed, nil
}

// write may retry, since the server deduplicates events by id.
func (l *Log) write(ctx context.Context, fullName string, expected eventlog.Revision, events ...esdb.EventData) (*esdb.WriteResult, error) {
	options := esdb.AppendToStreamOptions{ExpectedRevision: esdb.NoStream{}}
	if expected != eventlog.NoStream {
		options.ExpectedRevision = esdb.Revision(uint64(expected))
	}
	written, err := callWithRetry(ctx, l.conn, func(ctx context.Context, client *esdb.Client) (*esdb.WriteResult, error) {
		return client.AppendToStream(ctx, fullName, options, events...)
	})
	switch {
	case hasCode(err, esdb.ErrorCodeWrongExpectedVersion):
		return nil, eventlog.ErrConflict
	case err != nil && strings.Contains(strings.ToLower(err.Error()), "maximum append size"):
		return nil, fault.New(fault.TooLarge, "This change is larger than the MaxAppendSize of EventStoreDB.")
	}
	return written, err
}

func (l *Log) positionOf(ctx context.Context, stream string, revision uint64) (eventlog.Position, error) {
	found, err := l.readStream(ctx, stream, esdb.ReadStreamOptions{From: esdb.Revision(revision)}, 1)
	if err != nil {
		return 0, err
	}
	if len(found) == 0 {
		return 0, fmt.Errorf("revision %d was written and cannot be read", revision)
	}
	return found[0].Position, nil
}
