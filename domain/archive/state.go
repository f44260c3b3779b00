package archive

import (
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
)

// State is where a version stands in baking. Clients see the numbers.
type State int

// The states. A page is always Current.
const (
	Unknown    State = 0 // not in the archive yet
	Current    State = 1
	Queued     State = 5
	Processing State = 6
	Errored    State = 7
	Fallback   State = 8 // baked with the book's earlier recipe
)

var stateNames = map[State]string{
	Unknown: "unknown", Current: "current", Queued: "post-publication",
	Processing: "processing", Errored: "errored", Fallback: "fallback",
}

func (s State) String() string { return stateNames[s] }

// Settled reports whether the last bake, if any, ended well.
func (s State) Settled() bool { return s == Current || s == Fallback }

// Baking reports whether a bake is waiting or running.
func (s State) Baking() bool { return s == Queued || s == Processing }

// Progress is what the rules of baking and export need to know of a version.
type Progress struct {
	Ident ident.Ident
	State State
	// Edition is a generation number, not a published edition. It changes with
	// each bake of the version, and with each request for one.
	Edition int64
	Purged  bool
	// Withdrawn holds if this version was taken down, rather than its whole work.
	Withdrawn bool
}

// RequestBake queues the versions that are not queued already.
func RequestBake(books ...Progress) []event.Event {
	var request BakeRequested
	for _, book := range books {
		if book.State != Queued {
			request.Books = append(request.Books, book.Ident)
		}
	}
	if len(request.Books) == 0 {
		return nil
	}
	return []event.Event{request}
}

// Outdates reports whether the version has changed since a bake or an export
// began: a stale bake must not bring back a withdrawn page.
func (p Progress) Outdates(began Progress) bool {
	return p.Purged || p.Withdrawn || p.Edition != began.Edition
}

// Format is a kind of export, named by its file extension.
type Format string

// The formats.
const (
	PDF  Format = "pdf"
	EPUB Format = "epub"
	Zip  Format = "zip"
)

// Formats lists the exports of a kind of work.
func Formats(kind content.Kind) []Format {
	return map[content.Kind][]Format{content.Book: {PDF, EPUB, Zip}, content.Page: {EPUB, Zip}}[kind]
}
