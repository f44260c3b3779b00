// Package commandtest runs use cases on a real log, for tests in the form
// "given these events, when this command runs, then these are appended".
package commandtest

import (
	"context"
	"log/slog"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/commands"
	"pressmark/domain/event"
	"pressmark/domain/recorded"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/testkit/pgtest"
)

// Fixture is an empty log and database. It has no read models: a test answers
// a service's lookups by folding Events.
type Fixture struct {
	*commands.Store
	DB *sqlx.DB

	t    testing.TB
	seen eventlog.Position
}

type noModels struct{}

func (noModels) Await(context.Context, eventlog.Position, ...string) error { return nil }

// New needs pgtest.Main.
func New(t testing.TB) *Fixture {
	db, url := pgtest.Open(t)
	log, err := pglog.New(t.Context(), db, url)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	return &Fixture{Store: &commands.Store{Log: log, Blobs: &blob.Memory{}, Models: noModels{}, Logger: slog.Default(), WaitTimeout: time.Minute}, DB: db, t: t}
}

// Given appends events. Then ignores them, and all before them.
func (f *Fixture) Given(stream string, events ...event.Event) {
	f.t.Helper()
	err := f.Add(f.t.Context(), stream, events...)
	require.NoError(f.t, err)
	f.seen, err = f.Log.Head(f.t.Context())
	require.NoError(f.t, err)
}

// Then requires the events since the last Given or Then, each as "stream Type"
// or "stream Type by actor", and returns them.
func (f *Fixture) Then(want ...string) (events []event.Event) {
	f.t.Helper()
	all, err := f.Log.ReadAll(f.t.Context(), f.seen, 1000)
	require.NoError(f.t, err)
	var got []string
	for _, r := range all {
		e := f.decode(r)
		f.seen, events = r.Position, append(events, e)
		got = append(got, strings.TrimSuffix(r.Stream+" "+reflect.TypeOf(e).Name()+" by "+r.Actor, " by "))
	}
	require.Equal(f.t, want, got)
	return events
}

// Events lists a whole stream.
func (f *Fixture) Events(stream string) (events []event.Event) {
	all, err := f.Log.ReadStream(f.t.Context(), stream)
	require.NoError(f.t, err)
	for _, r := range all {
		events = append(events, f.decode(r))
	}
	return events
}

func (f *Fixture) decode(r eventlog.Recorded) event.Event {
	e, err := recorded.Decode(r.Type, r.Data)
	require.NoError(f.t, err)
	return e
}
