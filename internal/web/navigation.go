package web

import (
	"html/template"
	"net/url"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/markup"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// navigation knows the addresses of the pages in one version of a book.
type navigation struct {
	base, query string
	pages       []content.Node
	addresses   map[uuid.UUID]string
}

// entry is a line of the table of contents.
type entry struct {
	Title         template.HTML
	URL           string
	Current, Open bool
	Entries       []entry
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

func (n *navigation) at(position int) *entry {
	if position < 0 || position >= len(n.pages) {
		return nil
	}
	return &entry{Title: template.HTML(n.pages[position].Title), URL: n.addresses[n.pages[position].UUID]}
}

// entries opens the chapters around the current page, and lists its sections.
// On the front page, where there is none, all are listed.
func (n *navigation) entries(nodes []content.Node, current content.Node) []entry {
	entries := make([]entry, len(nodes))
	for i, node := range nodes {
		e := entry{Title: template.HTML(node.Title), URL: n.addresses[node.UUID], Current: node.UUID == current.UUID}
		if node.Kind == content.Chapter {
			e.Entries = n.entries(node.Contents, current)
			e.Open = current.UUID == uuid.Nil || slices.ContainsFunc(e.Entries, func(e entry) bool { return e.Current || e.Open })
		} else if e.Current || current.UUID == uuid.Nil {
			e.Entries = sectionEntries(node.Sections, e.URL)
		}
		entries[i] = e
	}
	return entries
}

func sectionEntries(sections []content.Section, page string) (entries []entry) {
	for _, section := range sections {
		e := entry{Title: template.HTML(section.Title), Open: true, Entries: sectionEntries(section.Sections, page)}
		if section.Fragment != "" {
			e.URL = page + "#" + (&url.URL{Fragment: section.Fragment}).EscapedFragment()
		}
		entries = append(entries, e)
	}
	return entries
}

// within keeps a link to another page of the book inside the book, where
// composite pages exist and numbers are right.
func (n *navigation) within(href string) string {
	target, isContents := strings.CutPrefix(href, "/contents/")
	target, fragment, anchored := strings.Cut(target, "#")
	id, err := ident.Parse(target)
	switch {
	case n == nil || !isContents || err != nil || n.addresses[id.UUID] == "":
		return href
	case anchored:
		return n.addresses[id.UUID] + "#" + fragment
	}
	return n.addresses[id.UUID]
}
