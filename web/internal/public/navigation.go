package public

import (
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
	"pressmark/web/internal/booktext"
)

// navigation knows the addresses of the pages in one version of a book.
type navigation struct {
	base, query string
	pages       []content.Node
	addresses   map[uuid.UUID]string
}

func navigationOf(book locate.Found) *navigation {
	n := &navigation{base: "/contents/" + book.Version.Ident().String() + ":", query: previewQuery(book), addresses: map[uuid.UUID]string{}}
	for page := range content.Leaves(book.Version.Tree(true)) {
		if n.addresses[page.UUID] == "" {
			n.addresses[page.UUID] = n.base + page.Ident().String() + "/" + wire.BrowserSlug(markup.Text(page.Title)) + n.query
			n.pages = append(n.pages, page)
		}
	}
	return n
}

func (n *navigation) at(position int) *tocEntry {
	if position < 0 || position >= len(n.pages) {
		return nil
	}
	return &tocEntry{Title: booktext.Title(n.pages[position].Title), URL: n.addresses[n.pages[position].UUID]}
}

// entries opens the chapters around the current page, and lists its sections.
// On the front page, where there is none, all are listed.
func (n *navigation) entries(nodes []content.Node, current content.Node) []tocEntry {
	entries := make([]tocEntry, len(nodes))
	for i, node := range nodes {
		e := tocEntry{Title: booktext.Title(node.Title), URL: n.addresses[node.UUID], Current: node.UUID == current.UUID}
		if node.Kind == content.Chapter {
			e.Entries = n.entries(node.Contents, current)
			e.Open = current.UUID == uuid.Nil || slices.ContainsFunc(e.Entries, func(e tocEntry) bool { return e.Current || e.Open })
		} else if e.Current || current.UUID == uuid.Nil {
			e.Entries = sectionEntries(node.Sections, e.URL)
		}
		entries[i] = e
	}
	return entries
}

func sectionEntries(sections []content.Section, page string) (entries []tocEntry) {
	for _, section := range sections {
		e := tocEntry{Title: booktext.Title(section.Title), Open: true, Entries: sectionEntries(section.Sections, page)}
		if section.Fragment != "" {
			e.URL = page + booktext.Fragment(section.Fragment)
		}
		entries = append(entries, e)
	}
	return entries
}

// linkInBook keeps a link to another page of the book inside the book, where
// composite pages exist and numbers are right.
func (n *navigation) linkInBook(href string) string {
	target, isContents := strings.CutPrefix(href, "/contents/")
	id, err := ident.Parse(target)
	if n == nil || !isContents || err != nil || n.addresses[id.UUID] == "" {
		return href
	}
	return n.addresses[id.UUID]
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
