package record

import (
	"cmp"
	"slices"

	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Record is the state that a record's events add up to. Its head is the zero value until it exists.
type Record struct {
	Head Revised
	// Basis is the last description of a published work that was merged in.
	Basis   digest.Hash
	plans   []digest.Hash
	imports []digest.Hash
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

// Took reports whether a plan has been applied to this record.
func (r Record) Took(plan digest.Hash) bool { return slices.Contains(r.plans, plan) }

// Had reports whether a graph is the present one or was imported before.
// Importing it again would undo the edits made since.
func (r Record) Had(graph digest.Hash) bool {
	return r.Head.Digest == graph || slices.Contains(r.imports, graph)
}
