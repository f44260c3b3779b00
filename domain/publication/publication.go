package publication

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/account"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
)

// maxRecordedProblems keeps an event small when every page of a book fails.
const maxRecordedProblems = 200

// Publication is the fold of one stream. The zero value does not exist.
type Publication struct {
	Submitted
	State    State
	Approved bool
	// Alone holds if the approval did not vet the publisher.
	Alone bool
	// Queued holds once it has gone to the moderators.
	Queued    bool
	ReleaseAt time.Time
	Outcome   Outcome
	// Archived holds once it has ended in the archive.
	Archived bool
	Redacted bool
}

// Evolve applies a recorded event.
func Evolve(p Publication, e event.Event) Publication {
	switch e := e.(type) {
	case Submitted:
		p.Submitted = e
	case HeldForModeration:
		p.Queued = true
	case Approved:
		p.Approved, p.Alone = true, e.Alone
	case Scheduled:
		p.ReleaseAt = e.At
	case Completed:
		p.Archived = e.Release != ""
	case Redacted:
		p.Redacted = true
	}
	outcome, _ := OutcomeOf(e)
	p.State, p.Outcome = cmp.Or(StateAfter(e), p.State), cmp.Or(outcome, p.Outcome)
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
	// Newer lists the later pending uploads that hold all of its principal works.
	Newer []Publication
	// SupersededBy is the newer upload that was committed first, or 0.
	SupersededBy int64
	// ModerateAll holds on a site where nothing skips moderation.
	ModerateAll bool
	// PublisherErased holds if the publisher's account was erased.
	PublisherErased bool
	// Erased lists the erased users whose answers it would wait for in vain.
	Erased []string
	// Forget holds if one of its people was erased after it was uploaded.
	Forget bool
	Now    time.Time
}

// Situation is what other uploads and erasures mean for a publication.
type Situation struct {
	// Overtaken maps each of its works that a newer upload has committed to that upload.
	Overtaken map[uuid.UUID]int64
	// Newer and Forget are as in Facts.
	Newer  []Publication
	Forget bool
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
	for _, user := range f.Erased {
		problems = append(problems, ErasedPerson(user))
	}
	return problems
}

func (p Publication) nextStep(f Facts) event.Event {
	switch problems := f.problems(); {
	case f.SupersededBy != 0:
		return Superseded{By: f.SupersededBy}
	case f.PublisherErased:
		return Cancelled{PublisherErased: true}
	case len(problems) > 0:
		return Fail(problems)
	case !f.Accepted:
		return HeldForAcceptance{}
	case p.Trial:
		return Completed{}
	case p.needsModerator(f):
		return HeldForModeration{}
	case p.embargoed(f):
		return HeldForRelease{}
	}
	return Cleared{}
}

// needsModerator lets only vetting take an upload out of the queue, and not a
// draft that its author has replaced since.
func (p Publication) needsModerator(f Facts) bool {
	switch {
	case p.Approved:
		return false
	case f.ModerateAll:
		return true
	case p.Queued:
		return !f.Vetted || len(f.Newer) > 0
	}
	return !f.Vetted && !f.Revises
}

// embargoed also holds back a draft whose replacement is due too, and will supersede it.
func (p Publication) embargoed(f Facts) bool {
	return p.ReleaseAt.After(f.Now) || p.State == AwaitingRelease && slices.ContainsFunc(f.Newer, func(newer Publication) bool {
		return newer.State == Publishing || newer.State == AwaitingRelease && !newer.ReleaseAt.After(f.Now)
	})
}

// Fail refuses a publication for problems that arose after it was read.
func Fail(problems []Problem) Failed {
	return Failed{Problems: slices.Clip(problems[:min(len(problems), maxRecordedProblems)])}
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
	case p.State.Final() && f.Forget && !p.Archived && !p.Redacted:
		return ChangeState, []event.Event{Redacted{}}
	case p.State == Publishing && len(f.Older) > 0:
		// Uploads that are on their way keep their order, and those that wait are superseded afterwards.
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
	rejected := p.Outcome == OutcomeRejected
	return account.Judged{Vetted: !rejected, Publication: p.ID}, p.Approved && !p.Alone || rejected
}
