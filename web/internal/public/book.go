package public

import (
	"cmp"
	"net/http"
	"strconv"

	"pressmark/domain/content"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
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
	found, err := s.Search.InBook(r, locate.Target{Found: e.Found})
	for _, item := range layout.OnPage(page.Pager, found.Items) {
		matches, _ := strconv.Atoi(item.Matches)
		page.Hits = append(page.Hits, hit{
			URL: nav.base + item.ID + atMatch(page.Query), Place: layout.Count(matches, "place"),
			Title: booktext.Title(item.Title), Snippet: booktext.Title(*cmp.Or(item.Snippet, new(""))),
		})
	}
	return view("found", page.Query+" · "+e.Title, page), err
}
