package esdblog

import (
	"context"
	"errors"
	"fmt"

	"github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"

	"pressmark/internal/platform/eventlog"
)

// Identity tells this log from any other of its name; uuid.Nil if it has none
// yet. It is the id of an event in a stream that is no part of the log.
func (l *Log) Identity(ctx context.Context) (uuid.UUID, error) {
	found, err := l.streamPage(ctx, l.name, esdb.ReadStreamOptions{}, 1)
	if err != nil {
		return uuid.Nil, fmt.Errorf("read the identity of %s: %w", l, err)
	}
	if len(found) == 0 {
		return uuid.Nil, nil
	}
	return found[0].EventID, nil
}

// Identify is Identity, but creates the identity if there is none.
func (l *Log) Identify(ctx context.Context) (uuid.UUID, error) {
	created := esdb.EventData{EventID: uuid.New(), EventType: "LogCreated", ContentType: esdb.ContentTypeJson, Data: []byte(`{}`)}
	if _, err := l.write(ctx, l.name, eventlog.NoStream, created); err != nil && !errors.Is(err, eventlog.ErrConflict) {
		return uuid.Nil, fmt.Errorf("create %s: %w", l, err)
	}
	return l.Identity(ctx)
}
