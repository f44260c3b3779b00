package public

import (
	"net/http"

	"github.com/google/uuid"

	"pressmark/commands/drafts"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/web/internal/layout"
)

const maxAdaptations = 50

// addAdaptations lists the public ones, as all readers share the page. It returns the page's sources.
func (s *Site) addAdaptations(r *http.Request, page *bookPage) ([]uuid.UUID, error) {
	derived, err := s.Works.Archive.Adaptations(r.Context(), page.Work.UUID, maxAdaptations)
	sources := []uuid.UUID{page.Work.UUID}
	for _, book := range derived {
		sources = append(sources, book.Work.UUID)
		if !book.Work.Latest.IsZero() && access.Decide(access.Caller{}, book.Work.Standing) == access.Public {
			page.Adaptations = append(page.Adaptations, workItem(book.Version.Published))
		}
	}
	return sources, err
}

// Adaptable reports whether the book's licence lets anyone adapt it.
func (page *bookPage) Adaptable() bool {
	license := page.Version.Metadata.License
	return page.Preview == nil && license.Obstacle(content.Derive, license) == ""
}

type errataPage struct {
	Book   content.Published
	Errata []drafts.Suggestion
}

func (s *Site) errata(_ http.ResponseWriter, r *http.Request) (v layout.View, err error) {
	var page errataPage
	if page.Book, err = s.Drafts.Readable(r.Context(), callerOf(r), ident.Ident{UUID: drafts.IDIn(r, "uuid")}); err == nil {
		page.Errata, err = s.Drafts.Errata(r.Context(), callerOf(r), page.Book.UUID)
	}
	return view("errata", "Errata · "+page.Book.Metadata.Title, page).About(page.Book.UUID), err
}
