// Package backup writes a site's log, blobs and ordinary tables to one zip
// file, and loads such a file into empty storage. Read models are left out, as
// the log makes them.
package backup

import (
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/app/internal/blobgc"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

// format is raised when an older release could not read the file.
const format = 1

// The entries of the file.
const (
	manifestEntry = "manifest.json"
	eventsEntry   = "events.jsonl"
	purgedEntry   = "purged.jsonl" // the hashes of named blobs that were erased
	blobsFolder   = "blobs/"
)

func tableEntry(table string) string { return "tables/" + table + ".jsonl" }

// Storage is what is backed up, or restored to.
type Storage struct {
	DB  *sqlx.DB
	Log eventlog.Log
	// LogInDB says that Log is the table in DB.
	LogInDB  bool
	Blobs    blob.Store
	Progress blobgc.Progress
}

// Summary says what a backup holds.
type Summary struct {
	Created time.Time `json:"created"`
	Events  int       `json:"events"`
	Blobs   int       `json:"blobs"`
	Bytes   int64     `json:"blob_bytes"`
	Purged  int       `json:"purged"`
	Rows    int       `json:"rows"`
	// Lost lists the blobs that were missing or damaged, and were left out.
	Lost []blob.Hash `json:"lost,omitempty"`
}

type manifest struct {
	Format int `json:"format"`
	Summary
	Tables    []table          `json:"tables"`
	Sequences map[string]int64 `json:"sequences"`
	// Sums has the SHA-256 of each entry but the blobs, which are named by theirs.
	Sums map[string]blob.Hash `json:"sums"`
}

// storedEvent has its data as a string, which keeps it byte for byte.
type storedEvent struct {
	Position eventlog.Position `json:"position"`
	Stream   string            `json:"stream"`
	Revision eventlog.Revision `json:"revision"`
	ID       uuid.UUID         `json:"id"`
	Type     string            `json:"type"`
	Data     string            `json:"data"`
	Actor    string            `json:"actor,omitempty"`
	Time     time.Time         `json:"time"`
	Cause    string            `json:"cause,omitempty"`
}

func stored(e eventlog.Recorded) storedEvent {
	return storedEvent{e.Position, e.Stream, e.Revision, e.ID, e.Type, string(e.Data), e.Actor, e.Time, e.Cause}
}

func (e storedEvent) recorded() eventlog.Recorded {
	return eventlog.Recorded{
		Event:  eventlog.Event{ID: e.ID, Type: e.Type, Data: []byte(e.Data), Actor: e.Actor, Time: e.Time, Cause: e.Cause},
		Stream: e.Stream, Revision: e.Revision, Position: e.Position,
	}
}
