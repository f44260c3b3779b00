package publication

import (
	"pressmark/domain/account"
	"pressmark/domain/event"
)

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
