package record

import (
	"cmp"
	"slices"
	"time"

	"pressmark/domain/event"
	"pressmark/internal/blob"
	"pressmark/internal/fault"
)

// Record is the fold of one stream. Its head is the zero value until it exists.
type Record struct {
	Head Revised
	// Basis is the last description of a published work that was merged in.
	Basis   blob.Hash
	plans   []blob.Hash
	imports []blob.Hash
}

// Evolve applies a recorded event.
func Evolve(r Record, e event.Event) Record {
	r.Head, _ = e.(Revised)
	r.Basis = cmp.Or(r.Head.Basis, r.Basis)
	if r.Head.Plan != "" {
		r.plans = append(r.plans, r.Head.Plan)
	}
	if r.Head.Imported {
		r.imports = append(r.imports, r.Head.Digest)
	}
	return r
}

// Exists reports whether the record has a revision.
func (r Record) Exists() bool { return r.Head.Revision != "" }

// Took reports whether a plan's step on this record is taken.
func (r Record) Took(plan blob.Hash) bool { return slices.Contains(r.plans, plan) }

// Had reports whether a graph is the present one or was imported before.
// Importing it again would undo the edits made since.
func (r Record) Had(digest blob.Hash) bool {
	return r.Head.Digest == digest || slices.Contains(r.imports, digest)
}

const revisionLength = 40

// NextRevision names the revision that follows previous. As in Git, a record
// that returns to an earlier content does not return to its name.
func NextRevision(id ID, previous string, digest blob.Hash) string {
	return string(blob.Sum([]byte(string(id) + " " + previous + " " + string(digest))))[:revisionLength]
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
