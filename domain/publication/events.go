// Package publication is the workflow of every upload: submitted, checked,
// accepted by its people, moderated, and committed to the archive.
package publication

import (
	"strconv"
	"strings"
	"time"

	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Model names the read model that lists publications.
const Model = "publications"

const streamPrefix = "publication-"

// Stream holds the events of one publication.
func Stream(id int64) string { return streamPrefix + strconv.FormatInt(id, 10) }

// IDOf is the inverse of Stream.
func IDOf(stream string) int64 {
	id, _ := strconv.ParseInt(strings.TrimPrefix(stream, streamPrefix), 10, 64)
	return id
}

// Events lists a publication's event types.
var Events = event.NewCatalog("publication",
	Submitted{}, Failed{}, HeldForAcceptance{}, HeldForModeration{}, Approved{}, Rejected{}, Cleared{}, Completed{},
	Scheduled{}, HeldForRelease{}, ChangesRequested{}, Cancelled{}, Superseded{}, Redacted{}, approvedV1{})

// Submitted records an upload that could be read.
type Submitted struct {
	ID         int64       `json:"id"`
	Publisher  string      `json:"publisher"`
	Submission digest.Hash `json:"submission"` // a Submission, as JSON
	// Trial marks a pre-publication, which is checked and accepted but never archived.
	Trial bool `json:"trial,omitempty"`
}

// Failed records a refusal. The submission holds the problems found on
// reading it; these are the ones that arose later.
type Failed struct {
	Problems []Problem `json:"problems,omitempty"`
}

// HeldForAcceptance records that someone has yet to accept a licence or role.
type HeldForAcceptance struct{}

// HeldForModeration records that a moderator has to decide.
type HeldForModeration struct{}

// Approved records a moderator's approval.
type Approved struct {
	// Alone is set if it does not vet the publisher.
	Alone bool `json:"alone,omitempty"`
}

// approvedV1 always vets the publisher.
type approvedV1 struct{}

func (approvedV1) Upcast() event.Event { return Approved{} }

// Rejected records a moderator's refusal.
type Rejected struct {
	Reason string `json:"reason,omitempty"`
}

// ChangesRequested records that a moderator sent the upload back. It erases nothing.
type ChangesRequested struct {
	Reason string `json:"reason"`
}

// Cancelled records that the publisher took the upload back, or was erased.
type Cancelled struct {
	PublisherErased bool `json:"publisher_erased,omitempty"`
}

// Superseded records that a newer upload of the same work was committed first.
type Superseded struct {
	By int64 `json:"by"`
}

// Redacted records that all text of an upload that was not published is to be
// erased: its files, and the manifest with its titles, summaries and names.
type Redacted struct{}

// Scheduled records the time before which the upload is not published. Zero lifts the embargo.
type Scheduled struct {
	At time.Time `json:"at,omitzero"`
}

// HeldForRelease records that the upload waits only for its time.
type HeldForRelease struct{}

// Cleared records that the publication is ready to be committed to the archive.
type Cleared struct{}

// Completed records success.
type Completed struct {
	Release digest.Hash `json:"release,omitempty"` // the archive's; empty for a trial
}

func (Submitted) EventType() string         { return "publication.Submitted.v1" }
func (Failed) EventType() string            { return "publication.Failed.v1" }
func (HeldForAcceptance) EventType() string { return "publication.HeldForAcceptance.v1" }
func (HeldForModeration) EventType() string { return "publication.HeldForModeration.v1" }
func (Approved) EventType() string          { return "publication.Approved.v2" }
func (approvedV1) EventType() string        { return "publication.Approved.v1" }
func (Rejected) EventType() string          { return "publication.Rejected.v1" }
func (Cleared) EventType() string           { return "publication.Cleared.v1" }
func (Completed) EventType() string         { return "publication.Completed.v1" }
func (Scheduled) EventType() string         { return "publication.Scheduled.v1" }
func (HeldForRelease) EventType() string    { return "publication.HeldForRelease.v1" }
func (ChangesRequested) EventType() string  { return "publication.ChangesRequested.v1" }
func (Cancelled) EventType() string         { return "publication.Cancelled.v1" }
func (Superseded) EventType() string        { return "publication.Superseded.v1" }
func (Redacted) EventType() string          { return "publication.Redacted.v1" }
