package public

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/css"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/text/fulltext"
	"pressmark/readapi/locate"
	"pressmark/web/internal/booktext"
	"pressmark/web/internal/citation"
	"pressmark/web/internal/layout"
)

// siteClasses are the site's CSS classes that could clash with a book's.
var siteClasses = layout.Classes("site.css", "pages.css", "reader.css")

// readerPage is a page in a book, or a standalone page.
type readerPage struct {
	*workVersion
	Text booktext.Page
	// Own is the page's description, which may differ from its book's.
	Own              content.Published
	Cite             *citation.Subject
	Marked, Unmarked string
	// Source is the address by which annotations name the page, and PageID its id in a book. A preview has neither.
	Source, PageID string

	Books          []link // that hold a page which is read alone
	Contents       []tocEntry
	WholeContents  bool
	Previous, Next *tocEntry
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
	work, err := s.workVersionOf(r, target.Found)
	if err != nil {
		return layout.View{}, err
	}
	var v layout.View
	switch {
	case target.Work.Kind == content.Page:
		v, err = s.standalonePage(r, work)
	case target.Page == "":
		v, err = s.bookFront(r, work)
	default:
		v, err = s.pageInBook(r, work, target.Page)
	}
	// A preview has no address of its own yet, and may have a moderator's buttons.
	if v.Reads, v.Framed = append(v.Reads, target.Work.UUID), target.Preview == nil; target.Preview != nil && v.Subject != nil {
		v.Subject.Path = ""
		v.Subject = nil
	}
	return v, err
}

func (s *Site) standalonePage(r *http.Request, work *workVersion) (layout.View, error) {
	page := &readerPage{workVersion: work, Own: work.Version.Published, Cite: work.Citation}
	if work.Preview == nil {
		page.Source = "/contents/" + work.Version.Ident().String()
	}
	books, err := s.Works.Archive.BooksHolding(r.Context(), work.Version.Ident())
	if err != nil {
		return layout.View{}, err
	}
	for _, book := range books {
		if canSee(r.Context(), book.Work.Standing) {
			page.Books = append(page.Books, link{URL: "/contents/" + book.Version.Ident().String() + ":" + work.Version.Ident().String(), Label: book.Version.Metadata.Title})
			if book.Work.UUID == work.Work.Canonical.UUID {
				page.Cite = s.citePage(r, book.Version.Published, page.Own, work.Title, page.Books[len(page.Books)-1].URL)
			}
		}
	}
	return readerView(work.Title, page), s.embedText(r, page, work.Version.Body, markup.Escape(work.Title), nil)
}

func (s *Site) pageInBook(r *http.Request, work *workVersion, named string) (layout.View, error) {
	nav, err := s.navigation(r.Context(), work.Found)
	if err != nil {
		return layout.View{}, err
	}
	position, err := nav.find(named)
	if err != nil {
		return layout.View{}, err
	}
	current := nav.pages[position].Node
	placed, err := s.Works.Placed(r.Context(), work.Found, true, ident.Ref{UUID: current.UUID, Version: current.Version})
	if err != nil {
		return layout.View{}, err
	}
	page := &readerPage{workVersion: work, Previous: nav.at(position - 1), Next: nav.at(position + 1), Number: position + 1, Last: len(nav.pages)}
	page.Contents, page.WholeContents = nav.around(current.UUID)
	if work.Preview == nil {
		page.Source, page.PageID = nav.base+current.UUID.String(), current.UUID.String()
	}
	if page.Own, err = s.ownDescription(r.Context(), work.Found, current); err != nil {
		return layout.View{}, err
	}
	if err := s.leadToNewer(r.Context(), work, current); err != nil {
		return layout.View{}, err
	}
	title := markup.Text(current.Title)
	page.Cite = s.citePage(r, work.Version.Published, page.Own, title, nav.base+current.Ident().String())
	v := readerView(title+" · "+work.Title, page)
	v.Sources, v.Reads = page.sources(), []uuid.UUID{current.UUID}
	return v, s.embedText(r, page, placed.Body, current.Title, nav)
}

// leadToNewer points the notice of a newer version at the page that is being read.
func (s *Site) leadToNewer(ctx context.Context, work *workVersion, page content.Node) error {
	if work.NoticeLink.Label != readNewer {
		return nil
	}
	latest, err := s.Works.Version(ctx, ident.Ident{UUID: work.Work.UUID, Version: work.Work.Latest})
	if err != nil {
		return httpkit.UnlessRefused(err)
	}
	nav, err := s.navigation(ctx, latest)
	if err != nil {
		return err
	}
	if address := nav.successor(page); address != "" {
		work.NoticeLink.URL = address
	} else {
		work.Notice, work.NoticeLink.Label = work.Notice+" It does not have this page.", "See its contents"
	}
	return nil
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

// sources is the book and the page, unless the page takes a style sheet from some other work.
func (page *readerPage) sources() []uuid.UUID {
	if slices.ContainsFunc(page.Own.Resources, func(r content.Resource) bool { return r.Borrowed && r.MediaType == "text/css" }) {
		return nil
	}
	return []uuid.UUID{page.Work.UUID, page.Own.UUID}
}

// OwnByline names the page's authors, if they are not the book's.
func (page *readerPage) OwnByline() string {
	if page.Own.Kind != content.Page || page.Version.Kind != content.Book || page.Own.Metadata.SharesCredit(page.Version.Metadata) {
		return ""
	}
	return strings.Join(names(page.Own.Metadata.Credits[content.Author]), "; ")
}

// OwnFacts credits the page.
func (page *readerPage) OwnFacts() facts {
	f := metadataFacts(page.Own.Metadata)
	if page.Preview == nil && page.Own.Kind == content.Page {
		f.link("This page", fixedURL("/versions/"+page.Own.Ident().String()), "Version "+page.Own.Version.String()+", "+layout.Day(page.Own.Revised))
	}
	return f
}

func readerView(title string, page *readerPage) layout.View {
	v := view("reader", title, page, "reader.js", "bookmark.js").About(page.managed())
	v.Subject = page.Cite
	v.Styles = append(v.Styles, "reader.css", "text.css")
	return selectable(v)
}

// selectable is for a view whose template marks its text with data-text, and calls "selection".
func selectable(v layout.View) layout.View {
	v.Styles, v.Scripts = append(v.Styles, "selection.css"), append(v.Scripts, "selection.js")
	return v
}

// embedText puts the text into the page, and marks the words of the parameter q.
func (s *Site) embedText(r *http.Request, page *readerPage, body blob.Hash, title string, nav *navigation) (err error) {
	options := booktext.Options{
		Title: title, Language: page.Own.Metadata.Language, Classes: siteClasses, Link: nav.linkInBook,
		Picture: func(address string) (booktext.Picture, error) { return s.picture(r.Context(), address) },
		Sheet:   func(address string) ([]byte, error) { return s.styleSheet(r.Context(), address) },
	}
	if page.Marked, err = httpkit.Search(r, "q", s.MaxQuery); err != nil {
		return err
	}
	if page.Marked != "" {
		options.Marked, page.Unmarked = fulltext.NewMatcher(fulltext.Query(page.Marked)...), httpkit.FirstPageWith(r, "q", "")
	}
	embed := func() (booktext.Page, int64, error) {
		document, err := blob.Load(r.Context(), s.Works.Blobs, body, "Showing this page", xmltree.Cost)
		if err != nil {
			return booktext.Page{}, 0, err
		}
		text, err := booktext.Embed(document, options)
		return text, int64(len(text.HTML) + len(text.Style)), err
	}
	if page.Marked != "" || page.Preview != nil {
		page.Text, _, err = embed()
		return err
	}
	key := cache.Key{Kind: "text", Name: fmt.Sprintln(page.Version.Ident(), page.Version.Edition, page.Number, body)}
	page.Text, err = cache.Keep(r.Context(), s.Works.Cache, key, page.sources(), embed)
	return err
}

// maxStyleSheet limits the CSS that is parsed for every page of a book.
const maxStyleSheet = 2 << 20

// styleSheet reads a style sheet that the caller could fetch.
func (s *Site) styleSheet(ctx context.Context, address string) ([]byte, error) {
	file, found, err := s.fileAt(ctx, address)
	if !found || file.Resource.Size > maxStyleSheet {
		return nil, err
	}
	return blob.Load(ctx, s.Works.Blobs, file.Resource.Blob, "Showing this page with its style", css.Cost)
}
