package web

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
	"pressmark/internal/markup"
	"pressmark/internal/web/frame"
	"pressmark/readapi/locate"
)

// reading is a book's front page, a page in a book, or a loose page.
type reading struct {
	bookCard
	Version, Notice, Home string
	Summary               template.HTML
	License               content.License
	Downloads             []link
	Books                 []link // that hold a page which is read alone
	Latest                string // the address of a newer version
	Searchable            bool
	Contents              []entry
	Page                  *article
	Previous, Next        *entry
	Results               *results
}

type link struct{ URL, Label string }

func (s *Site) read(_ http.ResponseWriter, r *http.Request) (frame.View, error) {
	target, err := s.PublishedOrPending(r, httpkit.Var(r, "idents"))
	if err != nil {
		return frame.View{}, err
	}
	data := readingOf(target.Found)
	v := frame.View{Template: templates["reader"], Title: data.Title, Data: data}
	s.Hits.Count(target.Work.UUID)
	if target.Work.Kind == content.Page {
		if data.Books, err = s.booksHolding(r.Context(), target.Version.Ident()); err == nil {
			data.Page, err = s.article(r.Context(), target.Version.Body, data.Title, nil)
		}
		return v, err
	}
	if target.Work.Kind.Named() {
		return v, nil
	}
	nav := navigationOf(target.Found)
	if target.Page == "" {
		data.Contents, data.Next = nav.entries(target.Version.Tree(true), content.Node{}), nav.at(0)
		data.Results, err = s.findInBook(r, target, nav)
		return v, err
	}
	current, err := nav.find(target)
	if err != nil {
		return v, err
	}
	title := markup.Text(current.Title)
	v.Title = title + " · " + data.Title
	position := slices.IndexFunc(nav.pages, func(n content.Node) bool { return n.Ident() == current.Ident() })
	data.Contents, data.Previous, data.Next = nav.entries(target.Version.Tree(true), current), nav.at(position-1), nav.at(position+1)
	placed, err := s.Placed(r.Context(), target.Found, true, ident.Ref{UUID: current.UUID, Version: current.Version})
	if err == nil {
		s.Hits.Count(current.UUID)
		data.Page, err = s.article(r.Context(), placed.Body, title, nav)
	}
	return v, err
}

// booksHolding leads from a page that a search or a link found into its books.
func (s *Site) booksHolding(ctx context.Context, page ident.Ident) (links []link, err error) {
	books, err := s.Archive.BooksHolding(ctx, page)
	for _, book := range books {
		if _, refused := locate.Admit(ctx, book.Work); refused == nil {
			links = append(links, link{"/contents/" + book.Version.Ident().String() + ":" + page.String(), book.Version.Metadata.Title})
		}
	}
	return links, err
}

func readingOf(found locate.Found) *reading {
	v := found.Version
	data := &reading{
		bookCard: cardOf(v.Published), Version: v.Version.String(), Home: v.Home, Summary: template.HTML(v.Metadata.Summary),
		License: v.Metadata.License, Searchable: v.Kind == content.Book && found.Preview == nil,
	}
	switch {
	case found.Preview != nil:
		data.URL += previewQuery(found)
		data.Notice = "This is a preview of publication " + strconv.FormatInt(found.Preview.Publication.ID, 10) + ": " + string(found.Preview.Publication.State) + "."
	case v.State.Baking() && !v.Baked():
		data.Notice = "This book is being baked. Until then it has no numbers and no end matter."
	case v.Version.Compare(found.Work.Latest) < 0:
		data.Notice = "There is a newer version, " + found.Work.Latest.String() + "."
		data.Latest = "/contents/" + v.UUID.String()
	case v.State == archive.Errored && !v.Baked():
		data.Notice = "This version could not be baked, so it has no numbers and no end matter: " + v.Problem
	}
	for _, format := range archive.Formats(v.Kind) {
		if found.Preview == nil {
			data.Downloads = append(data.Downloads, link{"/exports/" + v.Ident().String() + "." + string(format), strings.ToUpper(string(format))})
		}
	}
	return data
}

// previewQuery keeps a reader within the one publication that they began with.
func previewQuery(found locate.Found) string {
	if found.Preview == nil {
		return ""
	}
	return "?publication=" + strconv.FormatInt(found.Preview.Publication.ID, 10)
}

func (s *Site) findInBook(r *http.Request, book locate.Target, nav *navigation) (*results, error) {
	query := httpkit.Query(r, "q")
	if query == "" || book.Preview != nil {
		return nil, nil
	}
	reply, err := s.Search.InBook(r, book)
	found := &results{Query: query, Total: reply.Total}
	for _, item := range reply.Items {
		found.Hits = append(found.Hits, hit{URL: nav.base + item.ID, Title: template.HTML(item.Title), Snippet: template.HTML(*cmp.Or(item.Snippet, new("")))})
	}
	return found, err
}

// find takes a page's id, its number from 1, or a chapter, which opens at its first page.
func (n *navigation) find(target locate.Target) (content.Node, error) {
	ref, err := ident.ParseRef(target.Page)
	if number, notNumber := strconv.Atoi(target.Page); err != nil && notNumber == nil && number >= 1 && number <= len(n.pages) {
		return n.pages[number-1], nil
	}
	for node := range content.Walk(target.Version.Tree(true)) {
		if err == nil && locate.Matches(node, ref) {
			for page := range content.Leaves([]content.Node{node}) {
				return page, nil
			}
		}
	}
	return content.Node{}, fault.New(fault.NotFound, "This book has no page %s.", target.Page)
}
