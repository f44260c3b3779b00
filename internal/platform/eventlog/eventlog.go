// Package eventlog is the port to the append-only log of events.
package eventlog

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/google/uuid"
)

// ErrConflict means that a stream was not at the expected revision.
var ErrConflict = errors.New("the stream has changed")

// Position orders all events. Positions can be compared, but not subtracted.
// Zero stands before the first event.
type Position int64

// Revision numbers the events of one stream from 0.
type Revision int64

// NoStream is the revision of a stream without events.
const NoStream Revision = -1

// Event is a fact to be recorded.
type Event struct {
	ID    uuid.UUID
	Type  string
	Data  json.RawMessage
	Actor string    // a username, "key:N", or empty for the server itself
	Time  time.Time // kept to the microsecond, and read back in UTC
	Cause string    // the id of the request or event that led to this one
}

// Recorded is an event in the log.
type Recorded struct {
	Event
	Stream   string
	Revision Revision
	Position Position
}

// Log stores events. It is safe for concurrent use, across processes too.
type Log interface {
	// Append adds events to one stream, all or none, and returns the position
	// of the last. It fails with ErrConflict unless the stream is at expected.
	// It is idempotent: a retry with the same event ids adds nothing and succeeds.
	Append(ctx context.Context, stream string, expected Revision, events ...Event) (Position, error)
	// ReadStream returns a whole stream in order; none if it does not exist.
	ReadStream(ctx context.Context, stream string) ([]Recorded, error)
	// Last returns where a stream ends: NoStream and 0 if it does not exist.
	Last(ctx context.Context, stream string) (Revision, Position, error)
	// ReadAll returns up to limit events past after, in order. An event never
	// appears later at a position that a reader has already passed.
	ReadAll(ctx context.Context, after Position, limit int) ([]Recorded, error)
	// Tail is ReadAll for readers that follow the log. It may return fewer events,
	// but none only at the end. The events' Data is shared, and must not be changed.
	Tail(ctx context.Context, after Position, limit int) ([]Recorded, error)
	// Head returns the position of the newest event.
	Head(ctx context.Context) (Position, error)
	// Wait returns once there is an event past after, or with ctx's error.
	Wait(ctx context.Context, after Position) error
}
