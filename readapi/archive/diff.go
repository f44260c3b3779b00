package archive

import (
	"cmp"
	"context"
	"net/http"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/textdiff"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

type diffSide struct {
	Version ident.Version `json:"version"`
	Title   string        `json:"title"`
	// A page's place in a book.
	Position int      `json:"position,omitempty"`
	Chapters []string `json:"chapters,omitzero"`
}

type diffHead struct {
	ID   uuid.UUID `json:"id"`
	From *diffSide `json:"from"`
	To   *diffSide `json:"to"`
}

type pageDiff struct {
	diffHead
	Changes []textdiff.Change `json:"changes"`
}

type bookDiff struct {
	diffHead
	Added   []diffHead `json:"added"`
	Moved   []diffHead `json:"moved"`
	Changed []diffHead `json:"changed"`
	Removed []diffHead `json:"removed"`
}

func (s *Server) getDiff(w http.ResponseWriter, r *http.Request) error {
	to, err := s.PublishedOrPending(r, httpkit.Var(r, "idents"))
	if err != nil {
		return err
	}
	if to.Page != "" || to.Work.Kind.Named() {
		return fault.New(fault.NotFound, "Compare a book or a page by its own id.")
	}
	from, err := s.BaseOf(r, to.Found)
	if err != nil {
		return err
	}
	head := diffHead{ID: to.Work.UUID, From: sideOf(from), To: sideOf(to.Version.Published)}
	s.Site.Cache(w, to.Public(), httpkit.Forever)
	if to.Work.Kind == content.Book {
		c := content.Compare(from.Contents, to.Version.Contents)
		return httpkit.SendJSON(w, r, bookDiff{head, shifts(c.Added), shifts(c.Moved), shifts(c.Changed), shifts(c.Removed)})
	}
	changes, err := s.CompareWords(r.Context(), from.Body, to.Version.Body)
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, pageDiff{head, changes})
}

// BaseOf is the version in the parameter "from", else the one before; for a
// first version, nothing.
func (s *Server) BaseOf(r *http.Request, to locate.Found) (content.Published, error) {
	base := ident.Ident{UUID: to.Work.UUID}
	if err := base.Version.UnmarshalText([]byte(httpkit.Query(r, "from"))); err != nil {
		return content.Published{}, fault.New(fault.Invalid, "'from' must be a version, such as 2 or 2.1, not %q.", httpkit.Query(r, "from"))
	}
	if base.Version.IsZero() {
		history, err := s.Archive.History(r.Context(), to.Version.Ident())
		if to.Preview == nil && len(history) > 0 {
			history = history[1:]
		}
		if err != nil || len(history) == 0 {
			return content.Published{}, err
		}
		base.Version = history[0].Version
	}
	found, err := s.Version(r.Context(), base)
	return found.Version.Published, err
}

func sideOf(p content.Published) *diffSide {
	if p.Version.IsZero() {
		return nil
	}
	return &diffSide{Version: p.Version, Title: wire.Title(p.Metadata.Title)}
}

func shifts(list []content.Shift) []diffHead {
	heads := make([]diffHead, len(list))
	for i, shift := range list {
		heads[i] = diffHead{ID: cmp.Or(shift.After, shift.Before).UUID, From: placeOf(shift.Before), To: placeOf(shift.After)}
	}
	return heads
}

func placeOf(place *content.Place) *diffSide {
	if place == nil {
		return nil
	}
	side := &diffSide{Version: place.Version, Title: wire.NodeTitle(place.Title), Position: place.Position, Chapters: []string{}}
	for _, chapter := range place.Chapters {
		side.Chapters = append(side.Chapters, wire.NodeTitle(chapter.Title))
	}
	return side
}

// CompareWords compares two bodies of a page. An empty hash has no words.
func (s *Server) CompareWords(ctx context.Context, from, to blob.Hash) ([]textdiff.Change, error) {
	var texts [2]string
	for i, body := range []blob.Hash{from, to} {
		if body == "" {
			continue
		}
		document, err := blob.Bytes(ctx, s.Blobs, body)
		if err != nil {
			return nil, err
		}
		if texts[i], err = markup.PageText(document); err != nil {
			return nil, err
		}
	}
	return httpkit.List(textdiff.Words(texts[0], texts[1])), nil
}
