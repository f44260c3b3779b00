package content

import (
	"iter"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/ident"
)

// Node is an entry in a book's tree. In a submission, chapters have no UUID
// yet, and only a pointer to a published page has a Version.
type Node struct {
	Kind     Kind          `json:"kind"`
	UUID     uuid.UUID     `json:"uuid,omitzero"`
	Version  ident.Version `json:"version,omitzero"`
	Title    string        `json:"title"` // cleaned XHTML, without namespace declarations
	Contents []Node        `json:"contents,omitempty"`
	Sections []Section     `json:"sections,omitempty"`
	// Originals are the pages that this one is a copy of, nearest first. Within the book, a link to one of them leads here.
	Originals []uuid.UUID `json:"originals,omitempty"`
	// Shared marks a page that a draft took from another book, so that this book's description is not the page's.
	Shared bool `json:"shared,omitempty"`
}

// Section is an entry of a table of contents that leads inside a page.
type Section struct {
	Title    string    `json:"title"`              // as Node.Title
	Fragment string    `json:"fragment,omitempty"` // empty for a heading without a link
	Sections []Section `json:"sections,omitempty"`
}

// Ident is the node's id with its version.
func (n Node) Ident() ident.Ident { return ident.Ident{UUID: n.UUID, Version: n.Version} }

// Walk yields every node in reading order, a chapter before its contents.
func Walk(nodes []Node) iter.Seq[Node] {
	return func(yield func(Node) bool) { walk(nodes, yield) }
}

func walk(nodes []Node, yield func(Node) bool) bool {
	for _, n := range nodes {
		if !yield(n) || !walk(n.Contents, yield) {
			return false
		}
	}
	return true
}

// Copies maps each page for which a tree has only a copy to that copy.
func Copies(nodes []Node) map[uuid.UUID]uuid.UUID {
	copies := map[uuid.UUID]uuid.UUID{}
	for page := range Leaves(nodes) {
		for _, original := range page.Originals {
			copies[original] = page.UUID
		}
	}
	for page := range Leaves(nodes) {
		delete(copies, page.UUID)
	}
	return copies
}

// MapPages copies a tree as a submission has it: chapters have no id, and each page is what change makes of it.
func MapPages(nodes []Node, change func(page Node) Node) []Node {
	nodes = slices.Clone(nodes)
	for i, n := range nodes {
		if n.Kind == Chapter {
			nodes[i].UUID, nodes[i].Version, nodes[i].Contents = uuid.Nil, ident.Version{}, MapPages(n.Contents, change)
		} else {
			nodes[i] = change(n)
		}
	}
	return nodes
}

// Unversioned is a published tree as it was submitted.
func Unversioned(nodes []Node) []Node {
	return MapPages(nodes, func(page Node) Node {
		page.Version = ident.Version{}
		return page
	})
}

// Leaves yields the pages and composite pages in reading order.
func Leaves(nodes []Node) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		walk(nodes, func(n Node) bool { return n.Kind == Chapter || yield(n) })
	}
}
