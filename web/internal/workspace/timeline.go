package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/projections/history"
	"pressmark/web/internal/layout"
)

// timelineEntry is a line of a timeline.
type timelineEntry struct {
	Time                   time.Time
	Text, Note, Tone, Link string
}

// timeline joins the publication's own events with the answers to it and what became of its works.
func (ws *Pages) timeline(ctx context.Context, u *upload, people nameCache) (entries []timelineEntry, err error) {
	stream, err := ws.Pipeline.Events(ctx, u.ID)
	if err != nil {
		return nil, err
	}
	ended := time.Now()
	for _, recorded := range stream {
		if m := u.entryFor(recorded.Event, people, recorded.Actor); m.Text != "" {
			m.Time = recorded.Time
			entries = append(entries, m)
		}
		if publication.StateAfter(recorded.Event).Final() {
			ended = recorded.Time
		}
	}
	for _, work := range u.timelineWorks() {
		steps, err := ws.History.Steps(ctx, work)
		if err != nil {
			return nil, err
		}
		entries = append(entries, u.answers(steps, ended, people)...)
		entries = append(entries, u.bakes(steps)...)
		entries = append(entries, u.takedowns(steps, ended, people)...)
	}
	slices.SortStableFunc(entries, func(a, b timelineEntry) int { return a.Time.Compare(b.Time) })
	return slices.CompactFunc(entries, func(a, b timelineEntry) bool { return a.Text == b.Text }), nil
}

func (u *upload) entryFor(e event.Event, people nameCache, actor string) timelineEntry {
	switch e := e.(type) {
	case publication.Submitted:
		return timelineEntry{Text: people.Of(e.Publisher) + " uploaded it", Note: u.Submission.Message}
	case publication.Failed:
		return timelineEntry{Text: "The checks refused it", Tone: bad}
	case publication.HeldForAcceptance:
		return timelineEntry{Text: "It passed the checks, and its people were asked to accept"}
	case publication.HeldForModeration:
		return timelineEntry{Text: "It went to the moderators"}
	case publication.Approved:
		return timelineEntry{Text: people.Of(actor) + " approved it", Tone: good}
	case publication.Rejected:
		return timelineEntry{Text: people.Of(actor) + " rejected it", Note: e.Reason, Tone: bad}
	case publication.ChangesRequested:
		return timelineEntry{Text: people.Of(actor) + " asked for changes", Note: e.Reason, Tone: bad}
	case publication.Cancelled:
		if e.PublisherErased {
			return timelineEntry{Text: "It ended, as the account of its publisher was erased"}
		}
		return timelineEntry{Text: people.Of(u.Publisher) + " cancelled it"}
	case publication.Superseded:
		return timelineEntry{Text: fmt.Sprintf("Publication #%d, a newer upload of the same work, took its place", e.By), Link: fmt.Sprintf("/publications/%d", e.By)}
	case publication.Redacted:
		return timelineEntry{Text: "Its files, titles, summaries and names were erased"}
	case publication.Scheduled:
		if e.At.IsZero() {
			return timelineEntry{Text: "Its embargo was lifted"}
		}
		return timelineEntry{Text: "Its release was set for " + layout.DateTime(e.At)}
	case publication.HeldForRelease:
		return timelineEntry{Text: "It was ready, and held back until its release"}
	case publication.Completed:
		if u.Trial {
			return timelineEntry{Text: "The trial passed, and nothing was published", Tone: good}
		}
		return timelineEntry{Text: "It entered the archive", Tone: good}
	}
	return timelineEntry{}
}

const maxTimelineWorks = 20

// timelineWorks picks the few works whose histories cover the whole upload: the books that are
// baked, the first that it published, and for each person one that credits them.
func (u *upload) timelineWorks() (works []uuid.UUID) {
	for _, book := range u.release.ToBake {
		works = append(works, book.UUID)
	}
	for _, version := range u.Versions[:min(len(u.Versions), maxTimelineWorks)] {
		if !slices.Contains(works, version.UUID) {
			works = append(works, version.UUID)
		}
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

// answers gives one line for a person's identical answers at one time.
func (u *upload) answers(steps []history.Step, until time.Time, people nameCache) (entries []timelineEntry) {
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
			entries[len(entries)-1].Text += " and " + thing
			continue
		}
		entries = append(entries, timelineEntry{Time: step.Time, Text: people.Of(step.Actor) + " " + string(step.Action) + " " + thing, Tone: tone})
		last = step
	}
	return entries
}

func (u *upload) bakes(steps []history.Step) (entries []timelineEntry) {
	for _, step := range steps {
		ours := func(book ident.Ident) bool { return book.UUID == step.Work && book.Version.String() == step.Version }
		switch {
		case !slices.ContainsFunc(u.release.ToBake, ours):
		case step.Action == "baked":
			entries = append(entries, timelineEntry{Time: step.Time, Text: "Version " + step.Version + " was baked with the recipe " + step.Detail, Tone: good})
		case step.Action == "bake-failed":
			entries = append(entries, timelineEntry{Time: step.Time, Text: "Version " + step.Version + " could not be baked", Tone: bad})
		}
	}
	return entries
}

// takedowns gives a line for each step that took down or brought back a version that the upload published.
func (u *upload) takedowns(steps []history.Step, since time.Time, people nameCache) (entries []timelineEntry) {
	lines := map[history.Action]timelineEntry{
		"withdrawn": {Text: " withdrew ", Tone: bad}, "restored": {Text: " restored ", Tone: good}, "purged": {Text: " erased ", Tone: bad},
	}
	for _, step := range steps {
		line, listed := lines[step.Action]
		ours := func(v ident.Ident) bool {
			return v.UUID == step.Work && (step.Version == "" || step.Version == v.Version.String())
		}
		if !listed || step.Time.Before(since) || !slices.ContainsFunc(u.Versions, ours) {
			continue
		}
		thing := "it"
		if works := u.Submission.Principal(); len(works) > 1 {
			thing = "“" + works[slices.IndexFunc(works, func(w content.Work) bool { return w.UUID == step.Work })].Metadata.Title + "”"
		}
		line.Time, line.Text = step.Time, people.Of(step.Actor)+line.Text+thing
		entries = append(entries, line)
	}
	return entries
}
