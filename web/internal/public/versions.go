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

type versionsPage struct {
	*workVersion
	Shown []archive.Revision
	Pager *layout.Pager
}

// loadVersion finds a version that the address names by its own id.
func (s *Site) loadVersion(r *http.Request) (*workVersion, error) {
	target, err := s.Works.Asked(r, httpkit.Var(r, "idents"))
	if err != nil {
		return nil, err
	}
	if target.Page != "" {
		return nil, fault.New(fault.NotFound, "Name a book or a page by its own id.")
	}
	return s.workVersionOf(r, target.Found)
}

func (s *Site) versions(r *http.Request, version *workVersion) (layout.View, error) {
	page := &versionsPage{workVersion: version, Pager: layout.PagerOf(r, versionsOnPage)}
	all, err := s.publishedVersions(r, version)
	page.Shown = layout.OnPage(page.Pager, all)
	return view("versions", "Versions of "+version.Title, page), err
}

// publishedVersions checks access again, since access to a preview gives none to the published work.
func (s *Site) publishedVersions(r *http.Request, version *workVersion) ([]archive.Revision, error) {
	work, err := s.Works.Archive.Work(r.Context(), ident.Ref{UUID: version.Work.UUID})
	if err != nil || !canSee(r.Context(), work.Standing) {
		return nil, httpkit.UnlessRefused(err)
	}
	return s.Works.Archive.History(r.Context(), ident.Ident{UUID: work.UUID, Version: work.Head})
}
