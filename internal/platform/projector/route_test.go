package projector_test

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
)

func TestAMessageDescribesItsEventsAndCarriesThoseNotIgnored(t *testing.T) {
	var applied []eventlog.Recorded
	model := tally(nil)
	model.Handler = projector.Handler{
		Ignores: func(eventType string) bool { return eventType == "Ignored" },
		Apply: func(_ context.Context, _ *sqlx.Tx, events []eventlog.Recorded) error {
			applied = append(applied, events...)
			return nil
		},
	}
	s := newFixture(t, model)
	var seen []message.Metadata
	s.Metrics = func(next message.HandlerFunc) message.HandlerFunc {
		return func(msg *message.Message) ([]*message.Message, error) {
			seen = append(seen, msg.Metadata)
			return next(msg)
		}
	}
	r := s.open()
	for _, e := range []struct{ stream, eventType, cause string }{{"book-1", "Wanted", "request-1"}, {"book-2", "Ignored", "request-2"}} {
		_, err := s.Log.Append(t.Context(), e.stream, eventlog.NoStream, eventlog.Event{
			ID: uuid.New(), Type: e.eventType, Cause: e.cause, Actor: `a\"<é`, Time: time.Now(), Data: json.RawMessage(`{"z": 1.10, "a":"<\u0000 \ud800 é"}`),
		})
		require.NoError(t, err)
	}
	stop := s.run(r, (*projector.Runner).Run)
	require.NoError(t, r.Await(t.Context(), 2))
	stop()

	assert.Equal(t, []message.Metadata{{
		"name": "tally", "after": "0", "last": "2", "events": "2", "streams": "book-1,book-2", "causes": "request-1,request-2",
	}}, seen)
	stored, err := s.Log.ReadStream(t.Context(), "book-1")
	require.NoError(t, err)
	assert.Equal(t, stored, applied)
}

func TestATransientErrorIsRetriedWithoutHalting(t *testing.T) {
	tries := 0
	s := newFixture(t, tally(func(e eventlog.Recorded) error {
		if tries++; tries <= 3 {
			return driver.ErrBadConn
		}
		return nil
	}))
	r, head := s.open(), s.add(5)
	s.run(r, (*projector.Runner).Run)
	require.NoError(t, r.Await(t.Context(), head), "a halt would end the wait with an error")
	s.requireEachOnce("tally.seen", head)
}

func TestALastingOutageHaltsAndIsLoggedOnce(t *testing.T) {
	s := newFixture(t, tally(func(eventlog.Recorded) error { return fault.Unreachable("The blob store", errors.New("no route")) }))
	var log strings.Builder
	s.Logger = slog.New(slog.NewTextHandler(&log, nil))
	r, head := s.open(), s.add(5)
	stop := s.run(r, (*projector.Runner).Run)
	require.ErrorContains(t, r.Await(t.Context(), head), "The blob store cannot be reached")
	stop()
	assert.Regexp(t, `^[^\n]* msg="a projection cannot go on" after=0 .* last=5 name=tally streams=\S+ error=.*no route[^\n]*\n$`, log.String())
}
