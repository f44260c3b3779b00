package public

import (
	"fmt"
	"net/http"
	"strings"

	"pressmark/domain/content"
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
	Contents []tocEntry
	First    *tocEntry
	Query    string
	Hits     []hit
	Pager    *layout.Pager
}

func (s *Site) bookFront(r *http.Request, work *workVersion) (layout.View, error) {
	nav := navigationOf(work.Found)
	page := &bookPage{workVersion: work, First: nav.at(0), Query: httpkit.Query(r, "q"), Pager: layout.PagerOf(r, hitsOnPage)}
	if page.Query == "" || work.Preview != nil {
		page.Contents = nav.entries(work.Version.Tree(true), content.Node{})
		return view("book", work.Title, page), nil
	}
	text, err := httpkit.Search(r, "q", s.MaxQuery)
	if err != nil {
		return layout.View{}, err
	}
	found, err := s.BookSearch.Search(r.Context(), callerOf(r), locate.Target{Found: work.Found}, queries.BookQuery{
		Text: text, Any: strings.EqualFold(httpkit.Query(r, "query_type"), "or"), Ellipsis: true,
	})
	for _, match := range layout.OnPage(page.Pager, found) {
		page.Hits = append(page.Hits, hit{
			URL: nav.base + match.In.Ident().String() + firstMatchSuffix(page.Query), Place: layout.Count(match.Matches, "place"),
			Title: booktext.Title(match.Title), Snippet: booktext.Title(match.Snippet),
		})
	}
	return view("book-search", page.Query+" · "+work.Title, page), err
}

type citation struct{ Text, BibTeX string }

var forTeX = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "~", `\~{}`, "^", `\^{}`)

// cite names a version, or a part of it that has its own authors.
func (s *Site) cite(r *http.Request, v content.Published, own content.Metadata, part, path string) citation {
	address, year := s.Renderer.Site.ReaderURL(r, path), v.Revised.UTC().Year()
	if part != "" {
		part = "“" + part + "”"
	}
	text := joinNonEmpty(". ", strings.TrimSuffix(byline(own), "."), joinNonEmpty(", in ", part, v.Metadata.Title)+", version "+v.Version.String(), fmt.Sprintf("%s, %d", s.Renderer.Name, year), address)
	return citation{text, fmt.Sprintf("@book{%s-%d,\n  author = {%s},\n  title = {%s},\n  version = {%s},\n  publisher = {%s},\n  year = {%d},\n  url = {%s}\n}",
		wire.RootSlug(v.Metadata.Title), year, forTeX.Replace(strings.Join(names(own.Credits[content.Author]), " and ")),
		forTeX.Replace(v.Metadata.Title), v.Version, forTeX.Replace(s.Renderer.Name), year, address)}
}
