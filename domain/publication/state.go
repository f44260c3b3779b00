package publication

import (
	"cmp"
	"fmt"

	"pressmark/domain/event"
)

// State is where a publication stands. The texts are on the wire; see InCNX.
type State string

// The states.
const (
	Processing         State = "Processing"
	AwaitingAcceptance State = "Waiting for acceptance"
	AwaitingModeration State = "Waiting for moderation"
	AwaitingRelease    State = "Waiting for release"
	Publishing         State = "Publishing"
	Done               State = "Done/Success"
	Refused            State = "Failed/Error"
	TurnedDown         State = "Rejected"
)

// Final reports whether nothing more will happen.
func (s State) Final() bool { return s == Done || s == Refused || s == TurnedDown }

// InCNX is the nearest of the states that CNX clients know.
func (s State) InCNX() State {
	if s == AwaitingRelease {
		return Publishing
	}
	return s
}

// StateAfter is the state that an event of a publication leads to; empty if it changes none.
func StateAfter(e event.Event) State {
	switch e.(type) {
	case Submitted, Approved:
		return Processing
	case Failed:
		return Refused
	case HeldForAcceptance:
		return AwaitingAcceptance
	case HeldForModeration:
		return AwaitingModeration
	case HeldForRelease:
		return AwaitingRelease
	case Rejected, ChangesRequested, Cancelled, Superseded:
		return TurnedDown
	case Cleared:
		return Publishing
	case Completed:
		return Done
	}
	return ""
}

// Outcome tells apart the ways to end in the state TurnedDown. The texts are on the wire.
type Outcome string

// The outcomes.
const (
	OutcomeRejected   Outcome = "rejected"
	OutcomeChanges    Outcome = "changes-requested"
	OutcomeCancelled  Outcome = "cancelled"
	OutcomeSuperseded Outcome = "superseded"
)

// OutcomeOf gives the outcome and the reason of an event that turns a publication down.
func OutcomeOf(e event.Event) (_ Outcome, reason string) {
	switch e := e.(type) {
	case Rejected:
		return OutcomeRejected, e.Reason
	case ChangesRequested:
		return OutcomeChanges, e.Reason
	case Superseded:
		return OutcomeSuperseded, fmt.Sprintf("Publication %d, a newer upload of the same work, was published first.", e.By)
	case Cancelled:
		if e.PublisherErased {
			return OutcomeCancelled, "The account of its publisher was erased."
		}
		return OutcomeCancelled, "Its publisher cancelled it."
	}
	return "", ""
}

// standing says where a publication stands, to follow the word "it".
func (p Publication) standing() string {
	if p.Trial && p.State == Done {
		return "was a trial, which has ended"
	}
	outcomes := map[Outcome]string{
		OutcomeRejected: "was rejected", OutcomeChanges: "was sent back for changes",
		OutcomeCancelled: "was cancelled", OutcomeSuperseded: "was superseded by a newer upload",
	}
	states := map[State]string{
		Processing: "is being checked", AwaitingAcceptance: "waits for its people to accept", AwaitingModeration: "waits for a moderator",
		AwaitingRelease: "waits for its release date", Publishing: "is being published", Done: "has entered the archive", Refused: "was refused by the checks",
	}
	return cmp.Or(outcomes[p.Outcome], states[p.State])
}
