package collate

import (
	"fmt"

	"pressmark/internal/bake"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// pageTitles holds the titles of a book's pages by id. They are read before a
// bake, because in the middle of one the tree can be in any state.
type pageTitles map[string]string

func titlesOf(root *xmltree.Node) pageTitles {
	titles := pageTitles{}
	titles.collect(root)
	return titles
}

func (titles pageTitles) collect(container *xmltree.Node) {
	for c := range container.Children() {
		if isLeaf(c) {
			titles[c.Attr("id")] = plainTitle(c)
		} else if isContainer(c) || c.Local == "body" {
			titles.collect(c)
		}
	}
}

// describe names an element and the page that it comes from, which the nearest
// id tells even after the element has moved.
func (titles pageTitles) describe(n *xmltree.Node) string {
	for holder := n; holder != nil; holder = holder.Parent {
		page, id, assembled := splitID(holder.Attr("id"))
		if !assembled {
			page = id
		}
		if title, known := titles[page]; known && page != "" {
			return fmt.Sprintf("%s of the page %q (%s)", bake.Describe(n), title, page)
		}
	}
	return bake.Describe(n)
}

// describePart names a page or container of a baked book.
func describePart(n *xmltree.Node) string {
	if title := plainTitle(n); title != "" {
		return fmt.Sprintf("%q (%s)", title, bake.Describe(n))
	}
	return bake.Describe(n)
}

func plainTitle(n *xmltree.Node) string {
	if title := metadataField(n, "document-title"); title != nil {
		return markup.TextOf(title)
	}
	return ""
}
