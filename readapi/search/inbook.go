package search

import (
	"context"
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/fulltext"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
)

// pageMark is what CNX clients look for.
var pageMark = fulltext.Tag{Name: "mtext", Class: "q-match"}

// BookResults is the reply to a search in a book or in one of its pages.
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
	results, err := s.inBook(r, target, false)
	if err != nil {
		return err
	}
	s.locator.Site.Cache(w, target.Public(), locate.Brief) // a new bake changes the text
	return httpkit.SendJSON(w, r, map[string]BookResults{"results": results})
}

func (s *Server) inBook(r *http.Request, target locate.Target, ellipsis bool) (BookResults, error) {
	book := target.Version.Ident().String()
	if target.Work.Kind != content.Book {
		return BookResults{}, fault.New(fault.NotFound, "%s is a page, not a book.", book)
	}
	text, err := httpkit.Search(r, "q", s.limits.QueryLength)
	if err != nil {
		return BookResults{}, err
	}
	q := queries.BookQuery{Text: text, Any: strings.EqualFold(httpkit.Query(r, "query_type"), "or"), Ellipsis: ellipsis}
	items, err := s.pageItems(r.Context(), target, q)
	results := BookResults{Query: BookEcho{ID: book, SearchTerm: text}, Total: len(items), Items: items}
	if target.Page != "" {
		results.Query = BookEcho{CollectionID: book, SearchTerm: text}
	}
	return results, err
}

func (s *Server) pageItems(ctx context.Context, target locate.Target, q queries.BookQuery) ([]PageItem, error) {
	matches, err := queries.BookSearch{Locator: s.locator, Index: s.reader}.Search(ctx, access.CallerOf(ctx), target, q)
	items := make([]PageItem, len(matches))
	for i := 0; i < len(matches) && err == nil; i++ {
		m := matches[i]
		items[i] = PageItem{Rank: strconv.FormatFloat(float64(m.Rank)/10, 'f', -1, 64), Title: m.Title}
		if target.Page == "" {
			items[i].ID, items[i].Matches, items[i].Snippet = m.In.Ident().String(), strconv.Itoa(m.Matches), &m.Snippet
		} else {
			items[i].ID = target.Page
			items[i].HTML, err = s.markPage(ctx, fulltext.NewMatcher(fulltext.Words(q.Text)...), m.In.Body, m.Language)
		}
	}
	return items, err
}

func (s *Server) markPage(ctx context.Context, matcher *fulltext.Matcher, body blob.Hash, language fulltext.Language) (string, error) {
	document, err := blob.Load(ctx, s.locator.Blobs, body, "Marking this page", xmltree.Cost)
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
