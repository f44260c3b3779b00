package workspace

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/projections/history"
)

// moment is a line of a timeline.
type moment struct {
	Time             time.Time
	Text, Note, Tone string
}

// timeline joins the publication's own events with the answers to it and the bakes of its books.
func (d *Desk) timeline(ctx context.Context, u *upload, people names) (moments []moment, err error) {
	stream, err := d.Log.ReadStream(ctx, publication.Stream(u.ID))
	if err != nil {
		return nil, err
	}
	ended := time.Now()
	for _, recorded := range stream {
		e, err := publication.Events.Decode(recorded.Type, recorded.Data)
		if err != nil {
			return nil, err
		}
		if m := u.momentOf(e, people, recorded.Actor); m.Text != "" {
			m.Time = recorded.Time
			moments = append(moments, m)
		}
		if publication.StateAfter(e).Final() {
			ended = recorded.Time
		}
	}
	for _, work := range u.witnesses() {
		steps, err := d.History.Steps(ctx, work)
		if err != nil {
			return nil, err
		}
		moments = append(moments, u.answers(steps, ended, people)...)
		moments = append(moments, u.bakes(steps)...)
	}
	slices.SortStableFunc(moments, func(a, b moment) int { return a.Time.Compare(b.Time) })
	return slices.CompactFunc(moments, func(a, b moment) bool { return a.Text == b.Text }), nil
}

func (u *upload) momentOf(e event.Event, people names, actor string) moment {
	switch e := e.(type) {
	case publication.Submitted:
		return moment{Text: people.Of(e.Publisher) + " uploaded it", Note: u.Submission.Message}
	case publication.Failed:
		return moment{Text: "The checks refused it", Tone: bad}
	case publication.HeldForAcceptance:
		return moment{Text: "It passed the checks, and its people were asked to accept"}
	case publication.HeldForModeration:
		return moment{Text: "It went to the moderators"}
	case publication.Approved:
		return moment{Text: people.Of(actor) + " approved it", Tone: good}
	case publication.Rejected:
		return moment{Text: people.Of(actor) + " rejected it", Note: e.Reason, Tone: bad}
	case publication.Completed:
		if u.Trial {
			return moment{Text: "The trial passed, and nothing was published", Tone: good}
		}
		return moment{Text: "It entered the archive", Tone: good}
	}
	return moment{}
}

// witnesses picks the few works whose steps tell the story: the books that are
// baked, and for each person one that credits them.
func (u *upload) witnesses() (works []uuid.UUID) {
	for _, book := range u.release.ToBake {
		works = append(works, book.UUID)
	}
	seen := map[string]bool{}
	for _, request := range slices.Backward(rights.Requests(u.Submission.Works...)) { // books come last
		if !seen[request.User] && !slices.Contains(works, request.Work) {
			works = append(works, request.Work)
		}
		seen[request.User] = true
	}
	return works
}

// answers gives one line for all that a person said alike at one time.
func (u *upload) answers(steps []history.Step, until time.Time, people names) (moments []moment) {
	var last history.Step
	for _, step := range steps {
		tone := map[history.Action]string{"accepted": good, "declined": bad}[step.Action]
		if tone == "" || step.Time.Before(u.Created) || step.Time.After(until) {
			continue
		}
		thing := "the role of " + strings.ToLower(step.Detail)
		if step.Detail == "license" {
			thing = "the licence"
		}
		if step.Time.Equal(last.Time) && step.Actor == last.Actor && step.Action == last.Action {
			moments[len(moments)-1].Text += " and " + thing
			continue
		}
		moments = append(moments, moment{Time: step.Time, Text: people.Of(step.Actor) + " " + string(step.Action) + " " + thing, Tone: tone})
		last = step
	}
	return moments
}

func (u *upload) bakes(steps []history.Step) (moments []moment) {
	for _, step := range steps {
		ours := func(book ident.Ident) bool { return book.UUID == step.Work && book.Version.String() == step.Version }
		switch {
		case !slices.ContainsFunc(u.release.ToBake, ours):
		case step.Action == "baked":
			moments = append(moments, moment{Time: step.Time, Text: "Version " + step.Version + " was baked with the recipe " + step.Detail, Tone: good})
		case step.Action == "bake-failed":
			moments = append(moments, moment{Time: step.Time, Text: "Version " + step.Version + " could not be baked", Tone: bad})
		}
	}
	return moments
}
