package wire

import (
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
)

// Node is an entry of a book's tree. Only containers have Contents.
type Node struct {
	ID       string    `json:"id"`
	ShortID  string    `json:"shortId"`
	Title    string    `json:"title"`
	Slug     string    `json:"slug"`
	Contents []Node    `json:"contents,omitzero"`
	Sections []Section `json:"sections,omitempty"`
}

// Section is an entry of the table of contents that leads inside a page.
type Section struct {
	Title    string    `json:"title"`
	Fragment *string   `json:"fragment"`
	Sections []Section `json:"sections,omitempty"`
}

// Tree describes a book with its baked or raw nodes.
func Tree(book content.Published, nodes []content.Node) Node {
	return Node{
		ID: book.Ident().String(), ShortID: book.Ident().Short(),
		Title: Title(book.Metadata.Title), Slug: RootSlug(book.Metadata.Title), Contents: children(nodes, ""),
	}
}

func children(nodes []content.Node, inherited string) []Node {
	described := make([]Node, len(nodes))
	for i, n := range nodes {
		slug, number := NodeSlug(n.Title, inherited)
		described[i] = Node{ID: n.Ident().String(), ShortID: n.Ident().Short(), Title: NodeTitle(n.Title), Slug: slug, Sections: sections(n.Sections)}
		if n.Kind == content.Chapter {
			described[i].Contents = children(n.Contents, number)
		}
	}
	return described
}

func sections(entries []content.Section) (described []Section) {
	for _, s := range entries {
		described = append(described, Section{Title: NodeTitle(s.Title), Fragment: httpkit.OrNull(s.Fragment), Sections: sections(s.Sections)})
	}
	return described
}

// Branch describes the first node with an id, and only what it holds.
func Branch(nodes []content.Node, id ident.Ident) (Node, bool) { return branch(nodes, id, "") }

func branch(nodes []content.Node, id ident.Ident, inherited string) (Node, bool) {
	for i, n := range nodes {
		if n.Ident() == id {
			return children(nodes[i:i+1], inherited)[0], true
		}
		if n.Kind == content.Chapter {
			_, number := NodeSlug(n.Title, inherited)
			if found, ok := branch(n.Contents, id, number); ok {
				return found, true
			}
		}
	}
	return Node{}, false
}
