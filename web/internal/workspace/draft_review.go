package workspace

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands/drafts"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/merge"
	"pressmark/internal/platform/memory"
	"pressmark/web/internal/pagediff"
)

func (d *draftView) compare(r *http.Request, before, after string) (pagediff.Comparison, error) {
	defer memory.Step(r.Context())()
	return pagediff.Compare(r.Context(), d.withPictures(before), d.withPictures(after))
}

type shownChange struct {
	drafts.Change
	Comparison pagediff.Comparison
}

type reviewPage struct {
	*draftView
	Review  drafts.Review
	Changes []shownChange
}

func (ws *Pages) showReview(r *http.Request, f *form, d *draftView) (_ string, page reviewPage, err error) {
	if page.draftView = d; !d.HasChanges() {
		return "Publish", page, nil
	}
	page.Review, err = d.Review(r.Context())
	for _, change := range page.Review.Changes {
		shown := shownChange{Change: change}
		if err == nil {
			shown.Comparison, err = d.compare(r, change.Before, change.After)
		}
		page.Changes = append(page.Changes, shown)
	}
	f.Set("state", page.Review.State)
	return "Publish", page, err
}

func (ws *Pages) publishDraft(_ http.ResponseWriter, r *http.Request, f *form) error {
	return ws.publish(r, drafts.Publish{Message: f.Get("message"), State: f.Get("state"), Confirmed: f.Has("confirm")})
}

func (ws *Pages) publish(r *http.Request, cmd drafts.Publish) error {
	cmd.Caller, cmd.Book = callerOf(r), drafts.IDIn(r, "uuid")
	id, err := cmd.Run(r.Context(), ws.Drafts)
	return ws.redirectUnless(err, r, fmt.Sprintf("/publications/%d", id))
}

type shownUpdate struct {
	drafts.Update
	Comparison pagediff.Comparison
	Choices    []shownConflict
}

type shownConflict struct {
	Field, Mine, Theirs string
	Comparison          pagediff.Comparison
}

type updatesPage struct {
	*draftView
	Updates []shownUpdate
}

func choiceField(update fmt.Stringer, conflict int) string {
	return fmt.Sprintf("%s-%d", update, conflict)
}

func (ws *Pages) showUpdates(r *http.Request, f *form, d *draftView) (_ string, page updatesPage, err error) {
	page.draftView = d
	updates, err := d.Updates(r.Context())
	for _, update := range updates {
		shown := shownUpdate{Update: update}
		if err == nil {
			shown.Comparison, err = d.compare(r, update.Before, update.After)
		}
		for i, c := range update.Conflicts {
			conflict := shownConflict{Field: choiceField(update.Page, i), Mine: markup.Text(c.Mine), Theirs: markup.Text(c.Theirs)}
			if err == nil {
				conflict.Comparison, err = d.compare(r, c.Mine, c.Theirs)
			}
			shown.Choices = append(shown.Choices, conflict)
		}
		page.Updates = append(page.Updates, shown)
	}
	f.Del("update") // a refused form is shown with those that there are now
	f.Set("state", d.State())
	return "Updates", page, err
}

// mergeUpdates publishes too, if the draft is still as it was shown, with no change of its own.
func (ws *Pages) mergeUpdates(_ http.ResponseWriter, r *http.Request, f *form) error {
	cmd := drafts.Merge{Caller: callerOf(r), Book: drafts.IDIn(r, "uuid")}
	for _, update := range f.Values["update"] {
		page, revision, _ := strings.Cut(update, " ")
		choice := drafts.Choice{Revision: revision}
		choice.Page, _ = uuid.Parse(page) // one that is malformed names no update
		for i := 0; f.Has(choiceField(choice.Page, i)); i++ {
			choice.Choices = append(choice.Choices, merge.Side(f.Get(choiceField(choice.Page, i))))
		}
		cmd.Updates = append(cmd.Updates, choice)
	}
	before, err := ws.Drafts.Open(r.Context(), cmd.Caller, cmd.Book)
	if err != nil {
		return err
	}
	merged, err := cmd.Run(r.Context(), ws.Drafts)
	if err != nil || !f.Has("publish") || before.State() != f.Get("state") {
		return ws.redirectUnless(err, r, draftPath(cmd.Book)+"/publish?done=merged")
	}
	return ws.publish(r, drafts.Publish{Message: "Took in the changes of its source.", State: merged.State()})
}
