package drafts

import (
	"net/http"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/draft"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
)

// Entry is a chapter or a page in a draft's contents.
type Entry struct {
	Place    draft.Place `json:"place"`
	Title    string      `json:"title"` // plain text
	Page     uuid.UUID   `json:"page,omitzero"`
	Status   string      `json:"status,omitempty"`
	Contents []Entry     `json:"contents,omitzero"` // nil for a page
}

// Entries lists the draft's contents, or what was removed from them.
func (b *Book) Entries(nodes []content.Node, in draft.Place) []Entry {
	entries := make([]Entry, len(nodes))
	for i, n := range nodes {
		e := Entry{Place: in.Child(i), Title: markup.Text(n.Title), Page: n.UUID}
		if n.Kind == content.Chapter {
			e.Contents = b.Entries(n.Contents, e.Place)
		} else if b.Pages[n.UUID] != nil {
			e.Status = b.Status(n.UUID)
		}
		entries[i] = e
	}
	return entries
}

type draftReply struct {
	ID       uuid.UUID `json:"id"`
	Revision string    `json:"revision"`
	// Version is the latest that is published.
	Version     ident.Version            `json:"version,omitzero"`
	Adapts      ident.Ident              `json:"adapts,omitzero"`
	Description map[content.Field]string `json:"description"`
	Contents    []Entry                  `json:"contents"`
	Removed     []Entry                  `json:"removed"`
	Changed     bool                     `json:"changed"`
	Overtaken   bool                     `json:"overtaken"`
	Updates     int                      `json:"updates"`
	Publication int64                    `json:"publication,omitempty"`
}

func getDraft(r *http.Request, b *Book) (_ any, err error) {
	reply := draftReply{
		ID: b.ID, Revision: b.Revision(), Version: b.Head.Version, Description: map[content.Field]string{},
		Contents: b.Entries(b.Contents, ""), Removed: b.Entries(b.Removed, ""), Changed: b.HasChanges(), Overtaken: b.Overtaken, Publication: b.Publication,
	}
	for _, f := range content.Fields() {
		reply.Description[f] = b.Work.Metadata.Text(f)
	}
	if parent := b.Work.Metadata.Parent; parent != nil {
		reply.Adapts = parent.Ident
	}
	reply.Updates, err = b.CountUpdates(r.Context())
	return reply, err
}

func getPage(r *http.Request, b *Book) (any, error) {
	p, err := b.Page(IDIn(r, "key"))
	if err != nil {
		return nil, err
	}
	text, err := b.Text(r.Context(), p)
	return struct {
		Text
		Title  string `json:"title"`
		Status string `json:"status"`
	}{text, p.Title, b.Status(p.Key)}, err
}

func getUpdates(r *http.Request, b *Book) (any, error) {
	updates, err := b.Updates(r.Context())
	for i := range updates {
		updates[i].Conflicts = httpkit.List(updates[i].Conflicts)
	}
	return httpkit.List(updates), err
}
