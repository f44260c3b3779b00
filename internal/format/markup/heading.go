package markup

import (
	"strings"

	"pressmark/internal/format/xmltree"
)

// Headings are the elements h1 to h6.
var Headings = NewNames(`h1 h2 h3 h4 h5 h6`)

// ShowsTitle reports whether a page has a main heading of its own, or any
// heading that says its title.
func ShowsTitle(body *xmltree.Node, title string) bool {
	return body.Find(func(n *xmltree.Node) bool {
		return n.Local == "h1" || n.Attr("data-type") == "document-title" || Headings[n.Local] && strings.EqualFold(TextOf(n), title)
	}) != nil
}
