package public

import (
	"net/http"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

// front is a book's first page: its description and contents, or what a search found in it.
type front struct {
	*edition
	Contents []entry
	First    *entry
	Query    string
	Hits     []hit
	Pager    *layout.Pager
}

func (s *Site) frontPage(r *http.Request, e *edition) (layout.View, error) {
	nav := navigationOf(e.Found)
	page := &front{edition: e, First: nav.at(0), Query: httpkit.Query(r, "q"), Pager: layout.PagerOf(r, hitsOnPage)}
	if page.Query == "" || e.Preview != nil {
		page.Contents = nav.entries(e.Version.Tree(true), content.Node{})
		return view("book", e.Title, page), nil
	}
	text, err := httpkit.Search(r, "q", s.MaxQuery)
	if err != nil {
		return layout.View{}, err
	}
	found, err := s.BookSearch.Search(r.Context(), callerOf(r), locate.Target{Found: e.Found}, queries.BookQuery{
		Text: text, Any: strings.EqualFold(httpkit.Query(r, "query_type"), "or"), Ellipsis: true,
	})
	for _, match := range layout.OnPage(page.Pager, found) {
		page.Hits = append(page.Hits, hit{
			URL: nav.base + match.In.Ident().String() + atMatch(page.Query), Place: layout.Count(match.Matches, "place"),
			Title: booktext.Title(match.Title), Snippet: booktext.Title(match.Snippet),
		})
	}
	return view("found", page.Query+" · "+e.Title, page), err
}
