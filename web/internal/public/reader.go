package public

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/fulltext"
	"pressmark/readapi/locate"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/layout"
)

// siteClasses are those of the site's sheets that a book's text could fall under.
var siteClasses = layout.Classes("site.css", "pages.css", "reader.css")

// reading is a page in a book, or a loose page.
type reading struct {
	*edition
	Text booktext.Page
	// Own is the page's description, which may differ from its book's.
	Own              content.Published
	Cite             string
	Marked, Unmarked string
	Dictionaries     bool

	Books          []link // that hold a page which is read alone
	Contents       []entry
	Previous, Next *entry
	Number, Last   int
}

func (s *Site) read(r *http.Request) (layout.View, error) {
	target, err := s.Works.Asked(r, httpkit.Var(r, "idents"))
	if err != nil {
		return layout.View{}, err
	}
	if target.Work.Kind.Named() {
		return s.namedWork(r, target.Found)
	}
	e, err := s.editionOf(r, target.Found)
	if err != nil {
		return layout.View{}, err
	}
	s.Hits.Count(target.Work.UUID)
	switch {
	case target.Work.Kind == content.Page:
		return s.loosePage(r, e)
	case target.Page == "":
		return s.frontPage(r, e)
	}
	return s.pageInBook(r, e, target)
}

func (s *Site) loosePage(r *http.Request, e *edition) (layout.View, error) {
	page := &reading{edition: e, Own: e.Version.Published, Cite: e.Citation.Text}
	books, err := s.Works.Archive.BooksHolding(r.Context(), e.Version.Ident())
	if err != nil {
		return layout.View{}, err
	}
	for _, book := range books {
		if sees(r.Context(), book.Work.Standing) {
			page.Books = append(page.Books, link{URL: "/contents/" + book.Version.Ident().String() + ":" + e.Version.Ident().String(), Label: book.Version.Metadata.Title})
		}
	}
	return readerView(e.Title, page), s.fit(r, page, e.Version.Body, markup.Escape(e.Title), nil)
}

func (s *Site) pageInBook(r *http.Request, e *edition, target locate.Target) (layout.View, error) {
	nav := navigationOf(e.Found)
	current, err := nav.find(target)
	if err != nil {
		return layout.View{}, err
	}
	placed, err := s.Works.Placed(r.Context(), e.Found, true, ident.Ref{UUID: current.UUID, Version: current.Version})
	if err != nil {
		return layout.View{}, err
	}
	s.Hits.Count(current.UUID)
	position, title := slices.IndexFunc(nav.pages, func(n content.Node) bool { return n.UUID == current.UUID }), markup.Text(current.Title)
	page := &reading{
		edition: e, Contents: nav.entries(e.Version.Tree(true), current),
		Previous: nav.at(position - 1), Next: nav.at(position + 1), Number: position + 1, Last: len(nav.pages),
	}
	if page.Own, err = s.ownDescription(r.Context(), e.Found, current); err != nil {
		return layout.View{}, err
	}
	page.Cite = s.cite(r, e.Version.Published, page.Own.Metadata, title, nav.base+current.UUID.String()).Text
	return readerView(title+" · "+e.Title, page), s.fit(r, page, placed.Body, current.Title, nav)
}

// ownDescription is the book's for a page that baking made.
func (s *Site) ownDescription(ctx context.Context, book locate.Found, page content.Node) (content.Published, error) {
	if page.Kind != content.Page {
		return book.Version.Published, nil
	}
	if book.Preview != nil {
		if uploaded, found := book.Preview.Find(ident.Ref{UUID: page.UUID, Version: page.Version}); found {
			return uploaded.Version.Published, nil
		}
	}
	found, err := s.Works.Version(ctx, page.Ident())
	return found.Version.Published, err
}

// OwnFacts credits the page.
func (page *reading) OwnFacts() facts {
	f := described(page.Own.Metadata)
	if page.Preview == nil && page.Own.Kind == content.Page {
		f.link("This page", to("/versions/"+page.Own.Ident().String()), "Version "+page.Own.Version.String()+", "+layout.Day(page.Own.Revised))
	}
	return f
}

func readerView(title string, page *reading) layout.View {
	v := view("reader", title, page, "reader.js")
	v.Styles = append(v.Styles, "reader.css", "text.css")
	return v
}

// fit puts the text into the page, and marks the words of the parameter q.
func (s *Site) fit(r *http.Request, page *reading, body blob.Hash, title string, nav *navigation) (err error) {
	setting := booktext.Setting{
		Title: title, Language: page.Own.Metadata.Language, Classes: siteClasses, Link: nav.within,
		Sheet: func(address string) ([]byte, error) { return s.sheet(r.Context(), address) },
	}
	if page.Marked, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return err
	}
	if page.Marked != "" {
		setting.Marked, page.Unmarked = fulltext.NewMatcher(fulltext.Words(page.Marked)...), changed(r, "q", "")
	}
	document, err := blob.Bytes(r.Context(), s.Works.Blobs, body)
	if err != nil {
		return err
	}
	if page.Text, err = booktext.Fit(document, setting); err != nil {
		return err
	}
	dictionaries, err := s.dictionaryCards(r.Context())
	page.Dictionaries = len(dictionaries) > 0
	return err
}

// largestSheet keeps one book's styles from holding up the server at every page.
const largestSheet = 2 << 20

// sheet reads a style sheet that the caller could fetch.
func (s *Site) sheet(ctx context.Context, address string) ([]byte, error) {
	rest, isResource := strings.CutPrefix(address, "/resources/")
	if !isResource {
		return nil, nil
	}
	hash, _, _ := strings.Cut(rest, "/")
	file, err := s.Works.File(ctx, hash)
	if err != nil || !file.Verdict.Visible() || file.Resource.Size > largestSheet {
		return nil, err
	}
	return blob.Bytes(ctx, s.Works.Blobs, file.Resource.Blob)
}
