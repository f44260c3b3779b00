package content

import (
	"iter"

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

// Leaves yields the pages and composite pages in reading order.
func Leaves(nodes []Node) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		walk(nodes, func(n Node) bool { return n.Kind == Chapter || yield(n) })
	}
}
