// Package eventlog is the port to the append-only log of events.
package eventlog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"
	"time"
	"unicode/utf8"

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

const pageSize = 500

// Between yields the events past after, up to and with last. An error ends it.
func Between(ctx context.Context, log Log, after, last Position) iter.Seq2[Recorded, error] {
	return func(yield func(Recorded, error) bool) {
		for after < last {
			page, err := log.ReadAll(ctx, after, pageSize)
			if err != nil {
				yield(Recorded{}, err)
			}
			if err != nil || len(page) == 0 {
				return
			}
			for _, e := range page {
				if after = e.Position; after > last || !yield(e, nil) {
					return
				}
			}
		}
	}
}

// Streams counts the events of each stream, as a log is read in order.
type Streams map[string]Revision

// Follow takes the next event, and fails unless it continues its stream.
func (s Streams) Follow(e Recorded) error {
	next := s[e.Stream]
	if s[e.Stream] = e.Revision + 1; e.Revision != next {
		return fmt.Errorf("the stream %s has event %d where event %d belongs", e.Stream, e.Revision, next)
	}
	return nil
}

const maxStreamName = 2000 // bytes; an entry of a PostgreSQL index holds little more

// Validate refuses an append that one of the stores could not keep, so that any
// log can be moved to the other.
func Validate(stream string, events []Event) error {
	if stream == "" || len(stream) > maxStreamName || !isText(stream) {
		return fmt.Errorf("a stream's name is 1 to %d bytes of text", maxStreamName)
	}
	seen := make(map[uuid.UUID]bool, len(events))
	for _, e := range events {
		switch year := e.Time.UTC().Year(); {
		case e.ID == uuid.Nil || seen[e.ID]:
			return fmt.Errorf("event %s needs an id of its own", e.Type)
		case e.Type == "" || !isText(e.Type) || !isText(e.Actor) || !isText(e.Cause):
			return fmt.Errorf("event %s needs a type, and its type, actor and cause must be text", e.ID)
		case !json.Valid(e.Data) || !utf8.Valid(e.Data):
			return fmt.Errorf("the data of event %s is not JSON in UTF-8", e.Type)
		case year < 1 || year > 9999:
			return fmt.Errorf("event %s is dated in the year %d", e.Type, year)
		}
		seen[e.ID] = true
	}
	return nil
}

func isText(s string) bool { return utf8.ValidString(s) && !strings.Contains(s, "\x00") }
