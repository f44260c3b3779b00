package workspace

import (
	"net/http"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands/drafts"
	"pressmark/commands/intake"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/publications"
)

const draftsPath = "/workspace/drafts"

func (ws *Pages) registerDrafts(r *httpkit.Router) {
	add := func(pattern string, page formPage) {
		page.styles = append(page.styles, "drafts.css")
		ws.addPage(r, page, pattern)
	}
	const draft = draftsPath + "/{uuid}"
	add(draftsPath, formPage{template: "drafts", show: ws.showDrafts, submit: ws.startDraft})
	add(draft, formPage{template: "draft", show: inDraft(ws, ws.showContents), submit: ws.arrange, script: "draft-contents.js"})
	add(draft+"/add", formPage{template: "draft-add", show: inDraft(ws, ws.showSources), submit: ws.arrange})
	add(draft+"/description", formPage{template: "draft-description", show: inDraft(ws, ws.showDraftDescription), submit: ws.describeDraft})
	add(draft+"/pages/{key}", formPage{
		template: "draft-page", show: inDraft(ws, ws.showEditor), submit: ws.savePage, large: true, script: "draft-page.js", styles: []string{"text.css"},
	})
	add(draft+"/updates", formPage{template: "draft-updates", show: inDraft(ws, ws.showUpdates), submit: ws.mergeUpdates, large: true})
	add(draft+"/publish", formPage{template: "draft-review", show: inDraft(ws, ws.showReview), submit: ws.publishDraft})
	preview := formPage{template: "draft-preview", show: inDraft(ws, ws.showPreview), styles: []string{"pages.css", "reader.css", "text.css"}}
	add(draft+"/preview", preview)
	add(draft+"/preview/{key}", preview)
	corrections := formPage{template: "draft-corrections", show: inDraft(ws, ws.showCorrections), styles: []string{"drafts.css"}}
	ws.addPage(r, corrections, draft+"/corrections")
	corrections.submit = ws.decideCorrection
	r.Post(draft+"/corrections/{correction}", ws.serve(corrections))
	add(correctionsPath, formPage{template: "corrections", show: ws.showOwnCorrections, submit: ws.suggest})
}

func callerOf(r *http.Request) access.Caller { return access.CallerOf(r.Context()) }

func draftPath(book uuid.UUID) string { return draftsPath + "/" + book.String() }

// draftView is what all the pages of a draft show.
type draftView struct {
	*drafts.Book
	Path                    string
	Behind, OpenCorrections int
	// Last is the publication that was last opened for it, unless that is published.
	Last       *publications.Publication
	LastStatus publications.Status
}

// inDraft opens the draft that the address names, and then shows a page of it.
func inDraft[T any](ws *Pages, show func(*http.Request, *form, *draftView) (string, T, error)) func(*http.Request, *form) (string, any, error) {
	return func(r *http.Request, f *form) (title string, page any, err error) {
		d, err := ws.openDraft(r)
		if err != nil {
			return "", nil, err
		}
		title, page, err = show(r, f, d)
		return title + " · " + d.Work.Metadata.Title, page, err
	}
}

func (ws *Pages) openDraft(r *http.Request) (*draftView, error) {
	b, err := ws.Drafts.Open(r.Context(), callerOf(r), drafts.IDIn(r, "uuid"))
	if err != nil {
		return nil, err
	}
	d := &draftView{Book: b, Path: draftPath(b.ID)}
	if d.Behind, err = b.CountUpdates(r.Context()); err != nil {
		return nil, err
	}
	corrections, err := ws.Drafts.Suggestions(r.Context(), callerOf(r), b.ID)
	for _, c := range corrections {
		if c.State == drafts.Open {
			d.OpenCorrections++
		}
	}
	if err != nil || b.Publication == 0 {
		return d, err
	}
	last, err := ws.Works.Pending.Get(r.Context(), b.Publication)
	if err == nil && last.Release == "" {
		d.Last, d.LastStatus = &last, last.Status()
	}
	return d, httpkit.UnlessRefused(err)
}

// withPictures points a page at the pictures that only the draft has.
func (d *draftView) withPictures(markup string) []byte {
	for id := range d.Pictures {
		markup = strings.ReplaceAll(markup, `"/resources/`+id, `"/drafts/`+d.ID.String()+"/pictures/"+id)
	}
	return []byte(markup)
}

type draftsPage struct {
	Drafts []drafts.Summary
	// Source is the book that the caller has chosen to adapt.
	Source *content.Published
}

func adapted(f *form) (ident.Ident, error) {
	if f.Get("adapts") == "" {
		return ident.Ident{}, nil
	}
	id, err := ident.Parse(f.Get("adapts"))
	if err != nil {
		err = access.Hidden.Refusal("book")
	}
	return id, err
}

func (ws *Pages) showDrafts(r *http.Request, f *form) (title string, _ any, err error) {
	var page draftsPage
	if page.Drafts, err = ws.Drafts.List(r.Context(), callerOf(r), false); err != nil {
		return "", nil, err
	}
	id, err := adapted(f)
	if err != nil || id.UUID == uuid.Nil {
		return "Drafts", page, err
	}
	source, err := ws.Drafts.Adaptable(r.Context(), callerOf(r), id)
	if page.Source = &source; !f.Has("title") {
		f.Set("title", source.Metadata.Title+" (adapted)")
	}
	return "Adapt a book", page, err
}

func (ws *Pages) startDraft(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	cmd := drafts.Start{Caller: callerOf(r), Values: intake.Values{content.TitleField: f.trimmed("title")}}
	if f.Has("language") {
		cmd.Values[content.LanguageField] = f.trimmed("language")
	}
	if cmd.Adapts, err = adapted(f); err != nil {
		return err
	}
	b, err := cmd.Run(r.Context(), ws.Drafts)
	if err != nil {
		return err
	}
	return ws.SeeOther(r, draftPath(b.ID))
}

type draftDescriptionPage struct {
	*draftView
	descriptionFields
	Colleagues []string
	Names      nameCache
}

func (ws *Pages) showDraftDescription(r *http.Request, f *form, d *draftView) (_ string, page draftDescriptionPage, err error) {
	licenses, err := d.Licenses(r.Context(), everyLicense())
	if err != nil {
		return "", page, err
	}
	fields, stored, err := ws.fieldsOf(r, d.Work, licenses)
	if err != nil {
		return "", page, err
	}
	f.showStored(stored)
	f.Set("revision", d.Revision()) // after a refusal too: only the fields that were edited are sent again
	register, err := ws.Rights.Register(r.Context(), d.ID)
	return "Description", draftDescriptionPage{d, fields, register[d.ID].Publishers, ws.nameCache(r)}, err
}

func (ws *Pages) describeDraft(_ http.ResponseWriter, r *http.Request, f *form) error {
	cmd := drafts.Describe{Caller: callerOf(r), Book: drafts.IDIn(r, "uuid"), Revision: f.Get("revision"), Values: intake.Values{}}
	switch {
	case f.Has("add"), f.Has("remove"):
		return ws.changeColleague(r, f, cmd.Book, r.URL.Path)
	case f.Has("discard") && !f.Has("sure"):
		return fault.New(fault.Invalid, "Tick the box to say that you are sure. Nothing was discarded.")
	case f.Has("discard"):
		return ws.redirectUnless(drafts.Discard{Caller: cmd.Caller, Book: cmd.Book}.Run(r.Context(), ws.Drafts), r, draftsPath+"?done=discarded")
	}
	for _, field := range content.Fields() {
		if text := f.changed(string(field)); text != nil && f.Has(string(field)) {
			cmd.Values[field] = strings.TrimSpace(*text)
		}
	}
	_, err := cmd.Run(r.Context(), ws.Drafts)
	return ws.redirectUnless(err, r, r.URL.Path+"?done=saved")
}
