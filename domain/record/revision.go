package record

import (
	"slices"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/format/digest"
)

const revisionLength = 40

// NextRevision is the id of the revision that follows previous. As in Git, a record
// that returns to an earlier content gets a new revision id.
func NextRevision(id ID, previous string, content digest.Hash) string {
	return string(digest.Sum([]byte(string(id) + " " + previous + " " + string(content))))[:revisionLength]
}

// Expected lists the revisions that a writer has read. If empty, any will do.
type Expected []string

// Check refuses a write over a revision that the writer has not seen. current
// is empty for a record that does not exist.
func (e Expected) Check(id ID, current string) error {
	if len(e) == 0 || current != "" && (slices.Contains(e, current) || slices.Contains(e, "*")) {
		return nil
	}
	return fault.New(fault.Stale, "%s is not at the revision that If-Match names. Load it again, and repeat the change.", id.QName())
}

// Revision describes one save.
type Revision struct {
	ID      string
	Date    time.Time
	By      ID
	Message Message
	// Warnings is JSON, and empty for all but some uploads of outlines.
	Warnings []byte
}

// Version is a record as one revision left it.
type Version struct {
	Revision string
	Date     time.Time
	Turtle   []byte
}

// ErrNoRevision is the error for a revision that a record never had.
func ErrNoRevision(id ID, revision string) error {
	return fault.New(fault.NotFound, "%s has no revision %.80q.", id.QName(), revision)
}

// Entry is a record's current revision, as the catalogue's index has it.
type Entry struct {
	ID       ID
	Revision string
	Date     time.Time
	Graph    digest.Hash
	// Secrecy is that of the graph. An outline's includes its instance's.
	Secrecy Secrecy
}
