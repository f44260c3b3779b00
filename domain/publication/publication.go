package publication

import (
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/account"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
)

// maxRecordedProblems keeps an event small when every page of a book fails.
const maxRecordedProblems = 200

// State is where a publication stands. The texts are on the wire.
type State string

// The states.
const (
	Processing         State = "Processing"
	AwaitingAcceptance State = "Waiting for acceptance"
	AwaitingModeration State = "Waiting for moderation"
	Publishing         State = "Publishing"
	Done               State = "Done/Success"
	Refused            State = "Failed/Error"
	TurnedDown         State = "Rejected"
)

// Final reports whether nothing more will happen.
func (s State) Final() bool { return s == Done || s == Refused || s == TurnedDown }

// StateAfter is the state that an event of a publication leads to.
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
	case Rejected:
		return TurnedDown
	case Cleared:
		return Publishing
	case Completed:
		return Done
	}
	return ""
}

// Publication is the fold of one stream. The zero value does not exist.
type Publication struct {
	Submitted
	State    State
	Approved bool
}

// Evolve applies a recorded event.
func Evolve(p Publication, e event.Event) Publication {
	switch e := e.(type) {
	case Submitted:
		p.Submitted = e
	case Approved:
		p.Approved = true
	}
	p.State = StateAfter(e)
	return p
}

// Submit opens a publication. One with problems fails at once.
func Submit(submitted Submitted, s Submission) []event.Event {
	if len(s.Problems) > 0 {
		return []event.Event{submitted, Failed{}}
	}
	return []event.Event{submitted}
}

// Facts are what other aggregates know of a publication.
type Facts struct {
	// Forbidden lists the uploaded works that the publisher may not publish.
	Forbidden []uuid.UUID
	// Mislicensed lists the works for which another licence was set after the upload.
	Mislicensed []content.Work
	// Accepted holds once everyone credited has accepted licence and roles.
	Accepted bool
	Vetted   bool
	// Revises holds if any uploaded work was published before.
	Revises bool
	// Judged holds if the publisher's account has the Judgment, or there is none.
	Judged bool
	// Claimed holds once the rights stream has granted the unused ids and asked the credited people.
	Claimed bool
	// Older lists the pending uploads of the same works that are still to be advanced.
	Older []int64
}

// Evaluate moves a publication on as far as the facts allow.
func (p Publication) Evaluate(f Facts) []event.Event {
	if p.State == Publishing || p.State.Final() {
		return nil
	}
	next := p.nextStep(f)
	if StateAfter(next) == p.State {
		return nil
	}
	return []event.Event{next}
}

func (f Facts) problems() (problems []Problem) {
	for _, id := range f.Forbidden {
		problems = append(problems, NotAllowed(id))
	}
	for _, work := range f.Mislicensed {
		problems = append(problems, InvalidLicense(work.Metadata.License.URL).In(work.UUID, ""))
	}
	return problems
}

func (p Publication) nextStep(f Facts) event.Event {
	switch problems := f.problems(); {
	case len(problems) > 0:
		return Fail(problems)
	case !f.Accepted:
		return HeldForAcceptance{}
	case p.Trial:
		return Completed{}
	case !p.Approved && !f.Vetted && !f.Revises:
		return HeldForModeration{}
	}
	return Cleared{}
}

// Fail refuses a publication for problems that arose after it was read.
func Fail(problems []Problem) Failed {
	return Failed{Problems: slices.Clip(problems[:min(len(problems), maxRecordedProblems)])}
}

// Moderate records a moderator's decision. Repeating it changes nothing.
func (p Publication) Moderate(accepted bool, reason string) ([]event.Event, error) {
	switch {
	case accepted && p.State == AwaitingModeration:
		return []event.Event{Approved{}}, nil
	case p.State == AwaitingModeration:
		return []event.Event{Rejected{Reason: reason}}, nil
	case accepted && p.Approved, !accepted && p.State == TurnedDown:
		return nil, nil
	}
	return nil, fault.New(fault.Conflict, "Publication %d is not waiting for moderation: its state is %q.", p.ID, p.State)
}

// ErrNoSuch is the error for an id that no publication has.
func ErrNoSuch(id int64) error { return fault.New(fault.NotFound, "There is no publication %d.", id) }

// Action is the next step of a publication. Each is idempotent.
type Action int

// The actions.
const (
	Wait           Action = iota // nothing can be done for now, or ever
	JudgePublisher               // append the Judgment to the publisher's account
	ClaimWorks                   // append to the rights stream
	ChangeState                  // append the returned events to the publication's own stream
	AdvanceOlder                 // take Facts.Older as far as they go
	Commit                       // append to the archive, and then the outcome to the publication's own stream
)

// Next decides what to do with a publication. There are events only for ChangeState.
func (p Publication) Next(f Facts) (Action, []event.Event) {
	switch {
	case !f.Judged:
		return JudgePublisher, nil
	case p.State == Publishing && len(f.Older) > 0:
		// Otherwise approving a corrected upload would release the draft after it.
		return AdvanceOlder, nil
	case p.State == Publishing:
		return Commit, nil
	case p.State == Processing && !f.Claimed && len(f.Forbidden) == 0:
		return ClaimWorks, nil
	}
	if events := p.Evaluate(f); len(events) > 0 {
		return ChangeState, events
	}
	return Wait, nil
}

// Judgment is what a moderator's decision means for the publisher's vetting, if there was one.
func (p Publication) Judgment() (_ account.Judged, decided bool) {
	rejected := p.State == TurnedDown
	return account.Judged{Vetted: !rejected, Publication: p.ID}, p.Approved || rejected
}
