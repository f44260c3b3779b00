package archive

import (
	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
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
func (p Progress) Outdates(began Progress) bool { return p.Purged || p.Edition != began.Edition }

// Takedown is what the rules of withdrawal need to know of a work.
type Takedown struct {
	Work      uuid.UUID
	Kind      content.Kind
	Withdrawn bool
	Purged    bool
	// Pages are withdrawn or restored with the work: before a withdrawal, the pages that
	// came with a book and that no other book serves; after it, those that
	// were withdrawn with it.
	Pages []uuid.UUID
	// Affected are the versions of books whose bakes become stale.
	Affected []ident.Ident
}

func (t Takedown) works() []uuid.UUID { return append([]uuid.UUID{t.Work}, t.Pages...) }

// Withdraw takes a work down and, with purge, erases it. It is idempotent,
// and a later call may add the purge.
func Withdraw(t Takedown, reason string, purge bool) ([]event.Event, error) {
	var events []event.Event
	if !t.Withdrawn {
		if reason == "" {
			return nil, fault.New(fault.Invalid, "A withdrawal needs a 'reason'.")
		}
		events = append(events, WorksWithdrawn{Work: t.Work, Works: t.works(), Reason: reason, Unbaked: t.Affected})
	}
	if purge && !t.Purged {
		events = append(events, WorksPurged{Works: t.works()})
	}
	return events, nil
}

// Restore undoes a withdrawal.
func Restore(t Takedown) ([]event.Event, error) {
	switch {
	case t.Purged:
		return nil, fault.New(fault.Conflict, "The %s %s was purged, so it cannot be restored.", t.Kind, t.Work)
	case !t.Withdrawn:
		return nil, nil
	}
	return []event.Event{WorksRestored{Works: t.works(), Rebake: t.Affected}}, nil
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
