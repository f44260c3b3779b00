package workspace

import (
	"net/http"
	"net/url"

	"github.com/google/uuid"

	"pressmark/commands/annotations"
	"pressmark/domain/access"
	"pressmark/domain/annotation"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

const (
	notesPath   = "/workspace/notes"
	notesOnPage = 100
)

func (ws *Pages) registerNotes(r *httpkit.Router) {
	ws.addPage(r, formPage{template: "notebooks", show: ws.showNotebooks}, notesPath)
	ws.addPage(r, formPage{template: "notebook", show: ws.showNotebook}, notesPath+"/{uuid}")
	ws.addPage(r, formPage{template: "note", show: ws.showNote, submit: ws.saveNote}, notesPath+"/{uuid}/{annotation}")
}

func (ws *Pages) showNotebooks(r *http.Request, _ *form) (string, any, error) {
	caller, pager := access.CallerOf(r.Context()), pagerAt(notesPath, r, notesOnPage/4)
	all, err := ws.Annotations.Notebooks(r.Context(), caller)
	shown := layout.OnPage(pager, all)
	if err == nil {
		err = ws.Annotations.Describe(r.Context(), caller, shown)
	}
	return "Your highlights and notes", struct {
		Notebooks []annotations.Notebook
		Pager     *layout.Pager
	}{shown, pager}, err
}

type notebookPage struct {
	annotations.Notebook
	Colours []annotation.Colour
	Parts   []notebookPart
	Pager   *layout.Pager
}

// notebookPart is the annotations of one page or piece, or those that have lost their place.
type notebookPart struct {
	Title string
	Items []annotations.Placed
}

func (ws *Pages) showNotebook(r *http.Request, f *form) (string, any, error) {
	caller := access.CallerOf(r.Context())
	notebook, err := ws.Annotations.Notebook(r.Context(), caller, httpkit.Var(r, "uuid"))
	if err == nil && notebook.Count == 0 {
		empty := []annotations.Notebook{notebook}
		err = ws.Annotations.Describe(r.Context(), caller, empty)
		notebook = empty[0]
	}
	page := notebookPage{Notebook: notebook, Colours: annotation.Colours(), Pager: pagerAt(r.URL.Path, r, notesOnPage)}
	var chosen []annotations.Placed
	for _, item := range notebook.Items {
		if colour := f.Get("colour"); colour == "" || colour == string(item.Colour) {
			chosen = append(chosen, item)
		}
	}
	for _, item := range layout.OnPage(page.Pager, chosen) {
		title := item.Place.PartTitle
		if !item.Place.Found() {
			title = "Without a place in the text"
		}
		if len(page.Parts) == 0 || page.Parts[len(page.Parts)-1].Title != title {
			page.Parts = append(page.Parts, notebookPart{Title: title})
		}
		last := &page.Parts[len(page.Parts)-1]
		last.Items = append(last.Items, item)
	}
	return notebook.Name(), page, err
}

func annotationID(r *http.Request) uuid.UUID {
	id, _ := uuid.Parse(httpkit.Var(r, "annotation")) // no annotation has the zero id
	return id
}

func (ws *Pages) showNote(r *http.Request, f *form) (string, any, error) {
	item, err := ws.Annotations.Get(r.Context(), access.CallerOf(r.Context()), annotationID(r))
	f.showStored(url.Values{"colour": {string(item.Colour)}, "note": {item.Note}})
	return "Your highlight", struct {
		annotations.Placed
		Colours []annotation.Colour
	}{item, annotation.Colours()}, err
}

func (ws *Pages) saveNote(_ http.ResponseWriter, r *http.Request, f *form) error {
	caller, list := access.CallerOf(r.Context()), notesPath+"/"+url.PathEscape(httpkit.Var(r, "uuid"))
	if f.Has("remove") {
		return ws.redirectUnless(annotations.Remove{Caller: caller, ID: annotationID(r)}.Run(r.Context(), ws.Annotations), r, list+"?done=unhighlighted")
	}
	change := annotations.Change{Caller: caller, ID: annotationID(r), Colour: (*annotation.Colour)(f.changed("colour")), Note: f.changed("note")}
	_, err := change.Run(r.Context(), ws.Annotations)
	return ws.redirectUnless(err, r, list+"?done=saved")
}
