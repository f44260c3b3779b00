package workspace

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/commands/drafts"
	"pressmark/domain/content"
	"pressmark/domain/recipe"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

type editorPage struct {
	*draftView
	Page           *drafts.Page
	Status         string
	Previous, Next *drafts.Page
	// Locked says why the page cannot be edited, if so.
	Locked string
	// FromFile holds if the page came from an upload, whose next edition would overwrite it.
	FromFile bool
	// Settings are for the page's script, as JSON.
	Settings string
}

// editorSettings is the type Settings of draft-page.js.
type editorSettings struct {
	API      string       `json:"api"`
	Key      uuid.UUID    `json:"key"`
	User     string       `json:"user"`
	Rich     bool         `json:"rich"`
	Baked    bool         `json:"baked"`
	Language string       `json:"language"`
	Pictures []string     `json:"pictures"`
	Pages    []editorLink `json:"pages"`
}

type editorLink struct {
	Key   uuid.UUID `json:"key"`
	Title string    `json:"title"`
}

func (ws *Pages) showEditor(r *http.Request, f *form, d *draftView) (_ string, page editorPage, err error) {
	p, err := d.Page(drafts.IDIn(r, "key"))
	if err != nil {
		return "", page, err
	}
	text, err := d.Text(r.Context(), p)
	if err != nil {
		return "", page, err
	}
	if f.Set("revision", text.Revision); !f.Has("body") {
		f.Set("body", text.Body)
	}
	page = editorPage{draftView: d, Page: p, Status: d.Status(p.Key), FromFile: p.Own && (p.Held.Source != "" || p.Held.Fingerprint == "")}
	if err := d.CheckEditable(r.Context(), p); fault.Is(err, fault.Forbidden) {
		page.Locked = err.Error()
	} else if err != nil {
		return "", page, err
	}
	settings := editorSettings{
		API: "/drafts/" + d.ID.String(), Key: p.Key, User: callerOf(r).User, Rich: layout.HasAsset("vendor/editor.js"),
		Baked: recipe.ReuseIn(d.Work) == content.Rework, Language: cmp.Or(p.Held.Metadata.Language, d.Work.Metadata.Language),
		Pictures: httpkit.List(slices.Sorted(maps.Keys(d.Pictures))),
	}
	for entry := range content.Leaves(d.Contents) {
		settings.Pages = append(settings.Pages, editorLink{entry.UUID, markup.Text(entry.Title)})
	}
	at := slices.IndexFunc(settings.Pages, func(l editorLink) bool { return l.Key == p.Key })
	if at > 0 {
		page.Previous = d.Pages[settings.Pages[at-1].Key]
	}
	if at < len(settings.Pages)-1 {
		page.Next = d.Pages[settings.Pages[at+1].Key]
	}
	encoded, err := json.Marshal(settings)
	page.Settings = string(encoded)
	return p.Title, page, err
}

func (ws *Pages) savePage(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	book, key := drafts.IDIn(r, "uuid"), drafts.IDIn(r, "key")
	if f.Has("revert") {
		cmd := drafts.RevertPage{Caller: callerOf(r), Book: book, Key: key, Revision: f.Get("revision"), ToOriginal: f.Get("revert") == "original"}
		return ws.redirectUnless(cmd.Run(r.Context(), ws.Drafts), r, r.URL.Path+"?done=reverted")
	}
	_, err = drafts.SavePage{Caller: callerOf(r), Book: book, Key: key, Body: f.Get("body"), Revision: f.Get("revision")}.Run(r.Context(), ws.Drafts)
	if fault.Is(err, fault.Stale) {
		return fault.New(fault.Stale, "%w Open the page in another window to see that change. Saving again replaces it.", err)
	}
	return ws.redirectUnless(err, r, r.URL.Path+"?done=saved")
}
