package public

import (
	"net/http"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

// bookPage is a book's first page: its description and contents, or what a search found in it.
type bookPage struct {
	*workVersion
	Contents    []tocEntry
	First       *tocEntry
	Adaptations []shelfItem
	Query       string
	Hits        []hit
	Pager       *layout.Pager
}

func (s *Site) bookFront(r *http.Request, work *workVersion) (layout.View, error) {
	nav, err := s.navigation(r.Context(), work.Found)
	if err != nil {
		return layout.View{}, err
	}
	page := &bookPage{workVersion: work, First: nav.at(0), Query: httpkit.Query(r, "q"), Pager: layout.PagerOf(r, hitsOnPage)}
	if page.Query == "" || work.Preview != nil {
		page.Contents = entries(nav.tree, uuid.Nil)
		v := view("book", work.Title, page, "bookmark.js").About(work.managed())
		v.Subject = work.Citation
		v.Sources, err = s.addAdaptations(r, page)
		return v, err
	}
	text, err := httpkit.Search(r, "q", s.MaxQuery)
	if err != nil {
		return layout.View{}, err
	}
	found, err := s.BookSearch.Search(r.Context(), callerOf(r), locate.Target{Found: work.Found}, queries.BookQuery{
		Text: text, Any: strings.EqualFold(httpkit.Query(r, "query_type"), "or"), Phrases: true, Ellipsis: true,
	})
	for _, match := range layout.OnPage(page.Pager, found) {
		page.Hits = append(page.Hits, hit{
			URL: wire.AtWords(nav.base+match.In.Ident().String(), page.Query), Place: layout.Count(match.Matches, "place"),
			Title: booktext.Title(match.Title), Snippet: booktext.Title(match.Snippet),
		})
	}
	return view("book-search", page.Query+" · "+work.Title, page), err
}
