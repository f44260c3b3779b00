package archive

import (
	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/digest"
)

// Takedown is what the rules of withdrawal need to know of a work, or of one version of it.
type Takedown struct {
	Work      uuid.UUID
	Kind      content.Kind
	Withdrawn bool
	Reason    string
	Purged    bool
	// Pages are withdrawn or restored with the work: before a withdrawal, the pages that
	// came with a book and that no other book serves; after it, those that
	// were withdrawn with it.
	Pages []uuid.UUID
	// Affected are the versions of books whose bakes become stale.
	Affected []ident.Ident

	// Version is zero for a whole work. The rest is set only with it.
	Version ident.Version
	// PageVersions stands in for Pages.
	PageVersions []ident.Ident
	// Latest is what is served afterwards, if that changes.
	Latest *Latest
	// Uploads and Kept are for VersionsPurged.
	Uploads map[uuid.UUID][]int64
	Kept    []digest.Hash
}

// Ident names what is taken down.
func (t Takedown) Ident() ident.Ident { return ident.Ident{UUID: t.Work, Version: t.Version} }

// Versions lists the version with those of its pages.
func (t Takedown) Versions() []ident.Ident {
	return append([]ident.Ident{t.Ident()}, t.PageVersions...)
}

func (t Takedown) works() []uuid.UUID { return append([]uuid.UUID{t.Work}, t.Pages...) }

// Withdraw takes a work or a version down and, with purge, erases it. It is
// idempotent, and a later call may correct the reason or add the purge.
func Withdraw(t Takedown, reason string, purge bool) ([]event.Event, error) {
	var withdrawn, purged event.Event = WorksWithdrawn{Work: t.Work, Works: t.works(), Reason: reason, Unbaked: t.Affected}, WorksPurged{Works: t.works()}
	if !t.Version.IsZero() {
		withdrawn = VersionsWithdrawn{Version: t.Ident(), Versions: t.Versions(), Reason: reason, Unbaked: t.Affected, Latest: t.Latest}
		purged = VersionsPurged{Versions: t.Versions(), Uploads: t.Uploads, Kept: t.Kept}
	}
	var events []event.Event
	switch {
	case !t.Withdrawn && reason == "":
		return nil, fault.New(fault.Invalid, "A withdrawal needs a 'reason'.")
	case !t.Withdrawn:
		events = append(events, withdrawn)
	case reason != "" && reason != t.Reason:
		events = append(events, ReasonCorrected{Of: t.Ident(), Reason: reason})
	}
	if purge && !t.Purged {
		events = append(events, purged)
	}
	return events, nil
}

// Restore undoes a withdrawal.
func Restore(t Takedown) ([]event.Event, error) {
	switch {
	case t.Purged:
		return nil, fault.New(fault.Conflict, "The %s %s was purged, so it cannot be restored.", t.Kind, t.Ident())
	case !t.Withdrawn:
		return nil, nil
	case t.Version.IsZero():
		return []event.Event{WorksRestored{Works: t.works(), Rebake: t.Affected}}, nil
	}
	return []event.Event{VersionsRestored{Version: t.Ident(), Versions: t.Versions(), Rebake: t.Affected, Latest: t.Latest}}, nil
}
