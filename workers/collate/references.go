package collate

import (
	"regexp"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// copyMark begins what the engine adds to the ids in a copy.
const copyMark = "_copy"

var (
	idLists = markup.NewNames(`aria-activedescendant aria-controls aria-describedby aria-details aria-errormessage
		aria-flowto aria-labelledby aria-owns for headers itemref xref`)
	localURL = regexp.MustCompile(`(?i)(url\(\s*["']?#)([^"')\s]+)`)
)

// renameReferences rewrites the ids that an element names other than by href:
// a drawing's gradients and symbols, a cell's headers, a description.
func renameReferences(n *xmltree.Node, rename func(id string) string) {
	for _, attr := range n.Attrs {
		if value := renamed(attr, rename); value != attr.Value {
			n.SetAttrNS(attr.Space, attr.Local, value)
		}
	}
}

func renamed(attr xmltree.Attr, rename func(string) string) string {
	switch {
	case attr.Space == xmltree.XLink && attr.Local == "href" && strings.HasPrefix(attr.Value, "#"):
		return "#" + rename(attr.Value[1:])
	case attr.Space == "" && idLists[attr.Local]:
		ids := strings.Fields(attr.Value)
		for i, id := range ids {
			ids[i] = rename(id)
		}
		return strings.Join(ids, " ")
	case strings.Contains(attr.Value, "#") && strings.Contains(attr.Value, "("):
		return localURL.ReplaceAllStringFunc(attr.Value, func(match string) string {
			parts := localURL.FindStringSubmatch(match)
			return parts[1] + rename(parts[2])
		})
	}
	return attr.Value
}

// identifyAnchors makes an id of each name of an anchor, so that links follow it.
func identifyAnchors(page *xmltree.Node) {
	var taken map[string]bool
	for n := range page.Descendants() {
		name := n.Attr("name")
		if name == "" || !n.Is(xmltree.XHTML, "a") {
			continue
		}
		if taken == nil {
			taken = idsIn(page)
		}
		switch {
		case taken[name]:
		case n.Attr("id") == "":
			n.SetAttr("id", name)
		default:
			add(n, "span", "id", name)
		}
		taken[name] = true
	}
}
