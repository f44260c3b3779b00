package export

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

var media = markup.NewNames(`audio embed image img object source track video`)

// replaceAbsentMedia puts a link or a description where a page would show
// something that is not in the export.
func (e *edition) replaceAbsentMedia(body *xmltree.Node) {
	for _, n := range slices.Collect(body.Descendants()) {
		if !media[n.Local] || n.Space == xmltree.MathML {
			continue
		}
		linked, _ := n.LookupAttr(xmltree.XLink, "href")
		address := markup.AsBrowsed(cmp.Or(n.Attr("src"), n.Attr("data"), linked, n.Attr("href"), firstCandidate(n)))
		hasSources := address == "" && n.Find(xmltree.Named("source")) != nil
		switch {
		case hasSources, strings.HasPrefix(address, "data:"), e.fileAt(address) != nil:
			if n.Local == "img" {
				n.SetAttr("src", address)
			}
		case n.Local == "source", n.Local == "track", n.Local == "image":
			n.Remove()
		default:
			describe(n, address)
		}
	}
}

func firstCandidate(n *xmltree.Node) string {
	return strings.TrimSuffix(cmp.Or(strings.Fields(n.Attr("srcset"))...), ",")
}

func describe(n *xmltree.Node, address string) {
	n.Local, n.Head = "span", n.Attr("alt")+n.Head
	n.RemoveAttr("src")
	if markup.IsExternal(address) {
		n.Local, n.Head = "a", cmp.Or(strings.TrimSpace(n.Head), address)
		n.SetAttr("href", address)
	}
}
