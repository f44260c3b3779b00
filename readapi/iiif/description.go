// Package iiif serves the IIIF Presentation API, versions 2.1 and 3, and
// Content Search 1. A Source describes what there is, in neither version.
package iiif

import (
	"context"
	"image"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/projections/periodicals"
	"pressmark/readapi/queries"
)

// Source describes one kind of scanned work to the caller of ctx. It gives a
// fault.NotFound for an id that is not its own, and the next source is asked.
type Source interface {
	Manifest(ctx context.Context, id string) (Manifest, error)
}

// Collector is a Source whose manifests form collections.
type Collector interface {
	Collection(ctx context.Context, id string) (Collection, error)
}

// Searcher is a Source whose manifests may be Searchable. Each method also
// returns what access.Decide says of the work.
type Searcher interface {
	Search(ctx context.Context, id, query string) ([]Hit, access.Verdict, error)
	Complete(ctx context.Context, id, prefix string) ([]Term, access.Verdict, error)
}

// Transcriber is a Source whose canvases may have Text.
type Transcriber interface {
	Transcript(ctx context.Context, id string) (periodicals.Transcript, access.Verdict, error)
}

// About is what manifests and collections both have. All of it is plain text,
// and all but Label and Verdict may be empty.
type About struct {
	Label       string
	Summary     string
	Metadata    []Field
	Attribution string
	Rights      content.License
	Date        string // a day, as in "1921-11-01"
	Homepage    string // the path of a page for people
	SeeAlso     []Link
	Within      *Member // the collection that holds it
	// Verdict refuses the request unless it is visible, and only a public one
	// lets caches keep the reply.
	Verdict access.Verdict
}

// Field is a line of metadata. One with no value is left out.
type Field struct{ Label, Value string }

// Link is the same work in a form for programs.
type Link struct {
	Path, MediaType string
	Mounted         bool // the path also exists below each of wire.Mounts
}

// Manifest is a sequence of pages with a table of contents.
type Manifest struct {
	About
	RightToLeft bool
	// Unbound is for loose leaves, which viewers show one by one and not as openings.
	Unbound    bool
	Canvases   []Canvas
	Ranges     []Range
	Searchable bool
}

// Canvas is a page, and Range an entry in a table of contents.
type (
	Canvas = queries.Canvas
	Range  = queries.Range
)

// Collection lists collections or manifests.
type Collection struct {
	About
	Members []Member
}

// Member names a manifest or a collection.
type Member struct {
	ID, Label, Date string
	IsCollection    bool
}

// Hit is a place where a search matches.
type Hit struct {
	Canvas               int
	Before, Match, After string
	Marks                []Mark
}

// Mark is a word of a hit, and its box on the canvas.
type Mark struct {
	Text string
	Box  image.Rectangle
}

// Term is a word that a search would find, and how often.
type Term struct {
	Word  string
	Count int
}
