package publication

import (
	"strings"
	"time"

	"pressmark/domain/event"
	"pressmark/internal/fault"
)

// Moderate is Approve, with vetting, or Reject.
func (p Publication) Moderate(accepted bool, reason string) ([]event.Event, error) {
	if accepted {
		return p.Approve(false)
	}
	return p.Reject(reason)
}

// Approve lets the upload pass and, unless alone, vets its publisher. Like each decision, it can be repeated.
func (p Publication) Approve(alone bool) ([]event.Event, error) {
	switch {
	case p.State == AwaitingModeration:
		return []event.Event{Approved{Alone: alone}}, nil
	case p.Approved && p.Outcome == "":
		return nil, nil
	}
	return nil, p.notInQueue()
}

// Reject refuses the upload, erases its files and ends its publisher's vetting.
func (p Publication) Reject(reason string) ([]event.Event, error) {
	return p.turnDown(Rejected{Reason: reason})
}

// RequestChanges sends the upload back to its publisher.
func (p Publication) RequestChanges(reason string) ([]event.Event, error) {
	if reason == "" {
		return nil, fault.New(fault.Invalid, "Give a reason, which says what should be changed.")
	}
	return p.turnDown(ChangesRequested{Reason: reason})
}

// turnDown also undoes an approval, for as long as the upload waits for its release.
func (p Publication) turnDown(e event.Event) ([]event.Event, error) {
	switch outcome, _ := OutcomeOf(e); {
	case p.State == AwaitingModeration, p.State == AwaitingRelease:
		return []event.Event{e}, nil
	case p.Outcome == outcome:
		return nil, nil
	}
	return nil, p.notInQueue()
}

func (p Publication) notInQueue() error {
	if p.State == AwaitingRelease || p.Outcome != "" && p.Outcome != OutcomeRejected {
		return fault.New(fault.Conflict, "Publication %d is not waiting for moderation: it %s.", p.ID, p.standing())
	}
	return fault.New(fault.Conflict, "Publication %d is not waiting for moderation: its state is %q.", p.ID, p.State)
}

// Cancel ends an upload that waits, and erases all of it.
func (p Publication) Cancel() ([]event.Event, error) {
	switch {
	case p.Outcome == OutcomeCancelled:
		return nil, nil
	case p.State == Publishing || p.State.Final():
		return nil, fault.New(fault.Conflict, "Publication %d cannot be cancelled: it %s.", p.ID, p.standing())
	}
	return []event.Event{Cancelled{}, Redacted{}}, nil
}

// Schedule sets the time before which the upload is not published. Zero lifts the embargo.
func (p Publication) Schedule(at time.Time) ([]event.Event, error) {
	switch {
	case at.Equal(p.ReleaseAt):
		return nil, nil
	case p.State == Publishing || p.State.Final():
		return nil, fault.New(fault.Conflict, "The release date of publication %d cannot be changed: it %s.", p.ID, p.standing())
	}
	return []event.Event{Scheduled{At: at}}, nil
}

// ParseReleaseTime reads a date, or a time as in RFC 3339. Without a zone it is in UTC.
// "now" gives the zero time, which is no embargo.
func ParseReleaseTime(text string) (time.Time, error) {
	if text = strings.TrimSpace(text); strings.EqualFold(text, "now") {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly, "2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02 15:04", time.DateTime} {
		if at, err := time.Parse(layout, strings.ToUpper(text)); err == nil && at.UTC().Year() > 1 && at.UTC().Year() <= 9999 {
			return at.UTC().Truncate(time.Microsecond), nil
		}
	}
	return time.Time{}, fault.New(fault.Invalid, "The release date (release_at) is %.60q. Write a date such as 2027-06-01, or a time such as 2027-06-01T09:00:00+02:00.", text)
}
