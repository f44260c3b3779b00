package workspace

import (
	"net/http"

	"github.com/google/uuid"

	"pressmark/commands/drafts"
	"pressmark/domain/content"
	"pressmark/domain/ident"
)

const correctionsPath = "/workspace/corrections"

var correctionBadges = map[string]badge{
	drafts.Open: {"Open", waiting}, drafts.Waiting: {"Being published", waiting}, drafts.Accepted: {"Accepted", good}, drafts.Declined: {Label: "Declined"},
}

type ownCorrectionsPage struct {
	Corrections []drafts.Suggestion
	Badges      map[string]badge
	// Book is the one in which the reader has selected words.
	Book *content.Published
}

func (ws *Pages) showOwnCorrections(r *http.Request, f *form) (title string, _ any, err error) {
	page := ownCorrectionsPage{Badges: correctionBadges}
	id, err := ident.Parse(f.Get("book"))
	if err != nil {
		page.Corrections, err = ws.Drafts.Suggestions(r.Context(), callerOf(r), uuid.Nil)
		return "Your corrections", page, err
	}
	book, err := ws.Drafts.Readable(r.Context(), callerOf(r), id)
	if page.Book = &book; !f.Has("replacement") {
		f.Set("replacement", f.Get("exact"))
	}
	return "Suggest a correction", page, err
}

func (ws *Pages) suggest(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	cmd := drafts.Suggest{
		Caller: callerOf(r), Quote: drafts.Quote{Exact: f.Get("exact"), Prefix: f.Get("prefix"), Suffix: f.Get("suffix")},
		Replacement: f.Get("replacement"), Comment: f.Get("comment"),
	}
	cmd.Page, _ = ident.ParseUUID(f.Get("in")) // without one, the words are looked for in all pages
	if cmd.Book, err = ident.Parse(f.Get("book")); err == nil {
		_, err = cmd.Run(r.Context(), ws.Drafts)
	}
	return ws.redirectUnless(err, r, correctionsPath+"?done=suggested")
}

type correctionsPage struct {
	*draftView
	Corrections []drafts.Suggestion
	Badges      map[string]badge
	Names       nameCache
}

func (ws *Pages) showCorrections(r *http.Request, _ *form, d *draftView) (string, correctionsPage, error) {
	corrections, err := ws.Drafts.Suggestions(r.Context(), callerOf(r), d.ID)
	return "Corrections from readers", correctionsPage{d, corrections, correctionBadges, ws.nameCache(r)}, err
}

// KeyOf is the draft's key for a published page; nil if it has no such page.
func (page correctionsPage) KeyOf(id uuid.UUID) *uuid.UUID {
	for _, p := range page.Pages {
		if p.Key == id || p.Held.UUID == id {
			return &p.Key
		}
	}
	return nil
}

func (ws *Pages) decideCorrection(_ http.ResponseWriter, r *http.Request, f *form) error {
	cmd := drafts.Decide{Caller: callerOf(r), ID: drafts.IDIn(r, "correction"), Accept: f.Get("do") != "decline", Done: f.Get("do") == "done", Reason: f.Get("reason")}
	if f.Has("replacement") {
		cmd.Replacement = new(f.Get("replacement"))
	}
	done := "declined"
	if cmd.Accept {
		done = "corrected"
	}
	_, err := cmd.Run(r.Context(), ws.Drafts)
	return ws.redirectUnless(err, r, draftPath(drafts.IDIn(r, "uuid"))+"/corrections?done="+done)
}
