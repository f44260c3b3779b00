// Package rights knows who may publish a work, and who has accepted its
// licence and their roles in it. Answers belong to the work, so they carry
// over to its later versions. All events are in one stream, so that an answer
// for a whole book is one append and an unused id is granted only once.
package rights

import (
	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Stream holds every event about rights.
const Stream = "rights"

// Events lists the event types about rights.
var Events = event.NewCatalog("rights",
	WorksClaimed{}, WorkReserved{}, PermissionsGranted{}, PermissionsRevoked{},
	LicenseChosen{}, RequestsAnswered{}, RequestsRemoved{})

// Request asks a user to accept one role in a work or, with no Role, its licence.
type Request struct {
	Work uuid.UUID    `json:"work"`
	User string       `json:"user"`
	Role content.Role `json:"role,omitempty"`
}

// Answer is a request and what its user said: nil for nothing yet.
type Answer struct {
	Request
	Accepted *bool `json:"accepted"`
}

// WorksClaimed records that a submission's unused ids went to its publisher,
// and that its people were asked, unless they had been before.
type WorksClaimed struct {
	Publication int64       `json:"publication"`
	Submission  digest.Hash `json:"submission"`
}

// WorkReserved records that an unused id was set aside.
type WorkReserved struct {
	Work uuid.UUID `json:"work"`
}

// PermissionsGranted records that users may publish a work.
type PermissionsGranted struct {
	Work  uuid.UUID `json:"work"`
	Users []string  `json:"users"`
}

// PermissionsRevoked records that users may no longer publish a work.
type PermissionsRevoked struct {
	Work  uuid.UUID `json:"work"`
	Users []string  `json:"users"`
}

// LicenseChosen records the licence that a work's uploads must have.
type LicenseChosen struct {
	Work uuid.UUID `json:"work"`
	URL  string    `json:"url"`
}

// RequestsAnswered records answers, and the requests if they are new.
type RequestsAnswered struct {
	Answers []Answer `json:"answers"`
}

// RequestsRemoved records that requests were dropped with their answers.
type RequestsRemoved struct {
	Requests []Request `json:"requests"`
}

func (WorksClaimed) EventType() string       { return "rights.WorksClaimed.v1" }
func (WorkReserved) EventType() string       { return "rights.WorkReserved.v1" }
func (PermissionsGranted) EventType() string { return "rights.PermissionsGranted.v1" }
func (PermissionsRevoked) EventType() string { return "rights.PermissionsRevoked.v1" }
func (LicenseChosen) EventType() string      { return "rights.LicenseChosen.v1" }
func (RequestsAnswered) EventType() string   { return "rights.RequestsAnswered.v1" }
func (RequestsRemoved) EventType() string    { return "rights.RequestsRemoved.v1" }
