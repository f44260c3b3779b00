package public

import (
	"net/http"

	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/archive"
	"pressmark/web/internal/layout"
)

const versionsOnPage = 50

type history struct {
	*edition
	Shown []archive.Revision
	Pager *layout.Pager
}

// wholeWork finds a version that the address names by its own id.
func (s *Site) wholeWork(r *http.Request) (*edition, error) {
	target, err := s.Works.Asked(r, httpkit.Var(r, "idents"))
	if err != nil {
		return nil, err
	}
	if target.Page != "" {
		return nil, fault.New(fault.NotFound, "Name a book or a page by its own id.")
	}
	return s.editionOf(r, target.Found)
}

func (s *Site) versions(r *http.Request) (layout.View, error) {
	e, err := s.wholeWork(r)
	if err != nil {
		return layout.View{}, err
	}
	page := &history{edition: e, Pager: layout.PagerOf(r, versionsOnPage)}
	all, err := s.publishedVersions(r, e)
	page.Shown = layout.OnPage(page.Pager, all)
	return view("versions", "Versions of "+e.Title, page), err
}

// publishedVersions asks anew who may see them, since a preview has a standing of its own.
func (s *Site) publishedVersions(r *http.Request, e *edition) ([]archive.Revision, error) {
	work, err := s.Works.Archive.Work(r.Context(), ident.Ref{UUID: e.Work.UUID})
	if err != nil || !sees(r.Context(), work.Standing) {
		return nil, httpkit.UnlessRefused(err)
	}
	return s.Works.Archive.History(r.Context(), ident.Ident{UUID: work.UUID, Version: work.Head})
}
