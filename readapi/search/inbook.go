package search

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

var (
	spanMark = fulltext.Tag{Name: "span", Class: "q-match"}
	pageMark = fulltext.Tag{Name: "mtext", Class: "q-match"} // what CNX clients look for
)

// BookResults is the answer of a search in a book or in one of its pages.
type BookResults struct {
	Query BookEcho   `json:"query"`
	Total int        `json:"total"`
	Items []PageItem `json:"items"`
}

// BookEcho names the book in ID, or in CollectionID for a search in a page.
type BookEcho struct {
	ID           string `json:"id,omitempty"`
	CollectionID string `json:"collection_id,omitempty"`
	SearchTerm   string `json:"search_term"`
}

// PageItem is a page that matches. A search in a book gives Matches and
// Snippet, and a search in a page gives HTML.
type PageItem struct {
	ID      string  `json:"id"`
	Rank    string  `json:"rank"`
	Matches string  `json:"matches,omitempty"`
	Title   string  `json:"title"`
	Snippet *string `json:"snippet,omitempty"`
	HTML    string  `json:"html,omitempty"`
}

func (s *Server) getInBook(w http.ResponseWriter, r *http.Request) error {
	target, err := s.locator.Published(r, httpkit.Var(r, "idents"))
	if err != nil {
		return err
	}
	results, err := s.inBook(r, target, spanMark)
	if err != nil {
		return err
	}
	s.locator.Site.Cache(w, target.Public(), locate.Brief) // a new bake changes the text
	return httpkit.SendJSON(w, r, map[string]BookResults{"results": results})
}

// InBook answers the parameters q and query_type for a published book, or for
// the page of it that target names. Unlike CNX's, its snippets show their cuts.
func (s *Server) InBook(r *http.Request, target locate.Target) (BookResults, error) {
	mark := spanMark
	mark.Ellipsis = true
	return s.inBook(r, target, mark)
}

func (s *Server) inBook(r *http.Request, target locate.Target, mark fulltext.Tag) (BookResults, error) {
	book := target.Version.Ident().String()
	if target.Work.Kind != content.Book {
		return BookResults{}, fault.New(fault.NotFound, "%s is a page, not a book.", book)
	}
	text, err := httpkit.Search(r, "q", s.limits.QueryLength)
	if err != nil {
		return BookResults{}, err
	}
	q := search.BookQuery{
		Terms: fulltext.Words(text), Any: strings.EqualFold(httpkit.Query(r, "query_type"), "or"),
		Language: fulltext.LanguageOf(target.Version.Metadata.Language), Mark: mark,
	}
	items, err := s.pageItems(r.Context(), target, q)
	results := BookResults{Query: BookEcho{ID: book, SearchTerm: text}, Total: len(items), Items: items}
	if target.Page != "" {
		results.Query = BookEcho{CollectionID: book, SearchTerm: text}
	}
	return results, err
}

func (s *Server) pageItems(ctx context.Context, target locate.Target, q search.BookQuery) ([]PageItem, error) {
	pages, err := s.pagesOf(ctx, target)
	if err != nil {
		return nil, err
	}
	for _, page := range pages {
		q.Pages = append(q.Pages, search.Page{Title: markup.Text(page.Title), Body: page.Body})
	}
	hits, err := s.reader.InBook(ctx, q)
	matcher, items := fulltext.NewMatcher(q.Terms...), make([]PageItem, len(hits))
	for i := 0; i < len(hits) && err == nil; i++ {
		hit, page := hits[i], pages[hits[i].Page]
		items[i] = PageItem{Rank: strconv.FormatFloat(float64(hit.Rank)/10, 'f', -1, 64), Title: markTitle(matcher, page.Title, hit.Language)}
		if target.Page == "" {
			items[i].ID, items[i].Matches, items[i].Snippet = page.Ident().String(), strconv.Itoa(hit.Matches), &hit.Snippet
		} else {
			items[i].ID = target.Page
			items[i].HTML, err = s.markPage(ctx, matcher, page.Body, hit.Language)
		}
	}
	return items, err
}

// pagesOf lists the book's pages, or the one that target names at whatever
// version the book holds.
func (s *Server) pagesOf(ctx context.Context, target locate.Target) ([]locate.Page, error) {
	pages, err := s.locator.Pages(ctx, target.Found)
	if err != nil || target.Page == "" {
		return pages, err
	}
	target.Page, _, _ = strings.Cut(target.Page, "@")
	ref, err := target.PageRef()
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(pages, func(p locate.Page) bool { return ref.Names(p.UUID) }); i >= 0 {
		return pages[i : i+1], nil
	}
	// A page that was withdrawn says so. One that was never there has no matches.
	if _, err := s.locator.Placed(ctx, target.Found, false, ref); !fault.Is(err, fault.NotFound) {
		return nil, err
	}
	return nil, nil
}

func markTitle(matcher *fulltext.Matcher, title string, language fulltext.Language) string {
	root, err := xmltree.ParseFragment(title)
	if err != nil {
		return wire.Title(markup.Text(title))
	}
	matcher.Mark(root, language, spanMark)
	return wire.NodeTitle(xmltree.Inner(root))
}

func (s *Server) markPage(ctx context.Context, matcher *fulltext.Matcher, body blob.Hash, language fulltext.Language) (string, error) {
	document, err := blob.Bytes(ctx, s.locator.Blobs, body)
	if err != nil {
		return "", err
	}
	root, err := xmltree.ParseStored(document)
	if err != nil {
		return "", err
	}
	matcher.Mark(root, language, pageMark)
	return string(xmltree.Document(root)), nil
}
