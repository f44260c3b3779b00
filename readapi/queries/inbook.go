package queries

import (
	"context"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

var matchSpan = fulltext.Tag{Name: "span", Class: "q-match"}

// BookSearch searches inside one published book.
type BookSearch struct {
	Locator locate.Locator
	Index   *search.Reader
}

// BookQuery is what to look for in a book.
type BookQuery struct {
	Text     string
	Any      bool // one of the words is enough
	Phrases  bool // "quoted words" are a phrase
	Ellipsis bool // snippets show where they are cut
}

// PageMatch is a page of a book that has the words.
type PageMatch struct {
	search.PageHit
	In    locate.Page
	Title string // markup, with the matches marked
}

// Search looks in the pages of a book that the caller may see, or in the one that target names.
func (s BookSearch) Search(ctx context.Context, caller access.Caller, target locate.Target, asked BookQuery) (matches []PageMatch, err error) {
	pages, err := s.pagesOf(access.NewContext(ctx, caller), target)
	if err != nil {
		return nil, err
	}
	q := search.BookQuery{Terms: fulltext.Words(asked.Text), Any: asked.Any, Language: fulltext.LanguageOf(target.Version.Metadata.Language), Mark: matchSpan}
	if q.Mark.Ellipsis = asked.Ellipsis; asked.Phrases {
		q.Terms = fulltext.Query(asked.Text)
	}
	for _, page := range pages {
		q.Pages = append(q.Pages, search.Page{Title: markup.Text(page.Title), Body: page.Body})
	}
	hits, err := s.Index.InBook(ctx, q)
	matcher := fulltext.NewMatcher(q.Terms...)
	for _, hit := range hits {
		matches = append(matches, PageMatch{hit, pages[hit.Page], markTitle(matcher, pages[hit.Page].Title, hit.Language)})
	}
	return matches, err
}

// pagesOf lists the book's pages, or the one that target names at whatever
// version the book holds.
func (s BookSearch) pagesOf(ctx context.Context, target locate.Target) ([]locate.Page, error) {
	pages, err := s.Locator.Pages(ctx, target.Found)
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
	if _, err := s.Locator.Placed(ctx, target.Found, false, ref); !fault.Is(err, fault.NotFound) {
		return nil, err
	}
	return nil, nil
}

func markTitle(matcher *fulltext.Matcher, title string, language fulltext.Language) string {
	root, err := xmltree.ParseFragment(title)
	if err != nil {
		return wire.Title(markup.Text(title))
	}
	matcher.Mark(root, language, matchSpan)
	return wire.NodeTitle(xmltree.Inner(root))
}
