// Package projectiontest applies given events to read models on a real PostgreSQL.
package projectiontest

import (
	"context"
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/projectortest"
)

// Noon is the time of every version and, unless Fixture.Later is set, of every event.
var Noon = time.Date(2024, time.March, 1, 12, 0, 0, 0, time.UTC)

// Fixture is a log, its blobs, and a database with the models that follow it.
type Fixture struct {
	DB    *sqlx.DB
	Blobs blob.Store
	// Later is how long after Noon the next events happen.
	Later    time.Duration
	t        *testing.T
	models   []projector.Model
	log      []eventlog.Recorded
	haltedAt map[string]int
}

// New creates the models' tables. When the test ends, it requires that a
// rebuild from the whole log in one batch gives the same rows.
func New(t *testing.T, models ...func(blob.Store) projector.Model) *Fixture {
	f := &Fixture{DB: pgtest.DB(t), Blobs: &blob.Memory{}, t: t, haltedAt: map[string]int{}}
	for _, model := range models {
		m := model(f.Blobs)
		f.models = append(f.models, m)
		f.create(m)
		t.Cleanup(func() {
			if at, halted := f.haltedAt[m.Name]; halted {
				f.apply(m, f.log[at:])
			}
			live := projectortest.Rows(t, f.DB, m.Name)
			f.create(m)
			f.apply(m, f.log)
			require.Equal(t, live, projectortest.Rows(t, f.DB, m.Name), "a rebuild of %s differs", m.Name)
		})
	}
	return f
}

func (f *Fixture) create(m projector.Model) {
	f.DB.MustExec(`DROP SCHEMA IF EXISTS ` + m.Name + ` CASCADE; CREATE SCHEMA ` + m.Name + `; SET LOCAL search_path = ` + m.Name + `;` + m.Schema)
}

func (f *Fixture) apply(m projector.Model, batch []eventlog.Recorded) {
	tx := f.DB.MustBegin()
	defer func() { _ = tx.Rollback() }()
	tx.MustExec(`SET LOCAL search_path = ` + m.Name + `, public`)
	require.NoError(f.t, m.Handler.Apply(context.Background(), tx, batch))
	require.NoError(f.t, tx.Commit())
}

// Given records events by the user "actor", and applies them one by one. Positions count from 1.
func (f *Fixture) Given(stream string, events ...event.Event) {
	for _, e := range events {
		n := len(f.log)
		stored := eventlog.Event{Type: e.EventType(), Data: Must(json.Marshal(e)), Actor: "actor", Time: Noon.Add(f.Later)}
		f.log = append(f.log, eventlog.Recorded{Event: stored, Stream: stream, Revision: eventlog.Revision(n), Position: eventlog.Position(n + 1)})
		require.True(f.t, slices.ContainsFunc(f.models, func(m projector.Model) bool { return !m.Handler.Ignores(stored.Type) }), "no model takes %s", stored.Type)
		for _, m := range f.models {
			if _, halted := f.haltedAt[m.Name]; !halted {
				f.apply(m, f.log[n:])
			}
		}
	}
}

// Halt keeps later events from the named models until the test ends.
func (f *Fixture) Halt(models ...string) {
	for _, name := range models {
		f.haltedAt[name] = len(f.log)
	}
}

// Put stores a blob.
func (f *Fixture) Put(text string) blob.Hash {
	return Must(blob.PutBytes(f.t.Context(), f.Blobs, []byte(text)))
}

// Manifest stores a value as JSON.
func (f *Fixture) Manifest(value any) blob.Hash { return f.Put(string(Must(json.Marshal(value)))) }

// Commit records a release, whose publication id is the event's position.
func (f *Fixture) Commit(toBake []ident.Ident, versions ...content.Published) {
	release := f.Manifest(archive.Release{Versions: versions, ToBake: toBake})
	f.Given(archive.Stream, archive.VersionsCommitted{Publication: int64(len(f.log) + 1), Release: release})
}

// Version is the first version of an open work that "ada" submitted. Only a book has pages.
func Version(kind content.Kind, id byte, title string, pages ...content.Published) content.Published {
	work := content.Work{Kind: kind, UUID: uuid.UUID{id}, Metadata: content.Metadata{Title: title, Language: "en"}}
	for _, page := range pages {
		work.Contents = append(work.Contents, content.Node{Kind: page.Kind, UUID: page.UUID, Version: page.Version})
	}
	version := ident.Version{Major: 1}
	if kind == content.Book {
		version.Minor = 1
	}
	return content.Published{Work: work, Version: version, LegacyID: int64(id), Access: access.Open, Submitter: content.Person{User: "ada"}, Revised: Noon}
}

// Must returns the answer to a query, and panics if it failed.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
