package export

import (
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

const blankDrawing = `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>`

// drawing cleans an SVG file, which no sandbox guards here. One that is plainly
// inert keeps its bytes.
func (e *edition) drawing(data []byte) []byte {
	root, err := xmltree.Parse(data, xmltree.Limits{})
	if err != nil || root.Local != "svg" {
		return []byte(blankDrawing)
	}
	if !reachesOut.Match(data) && isInert(root) && root.Find(func(n *xmltree.Node) bool { return !isInert(n) }) == nil {
		return data
	}
	holder := element("div")
	holder.Append(root)
	markup.CleanPage(holder)
	markup.Relink(root, e.sibling)
	return xmltree.Document(root)
}

var (
	reachesOut = regexp.MustCompile(`(?i)<\?xml-stylesheet|<!DOCTYPE|@import|url\(\s*["']?[^#"'\s]|\x00`)
	inside     = regexp.MustCompile(`^(#|data:image/(png|jpeg|gif)[;,])`)
	active     = markup.NewNames(`animate foreignObject handler script set`)
)

func isInert(n *xmltree.Node) bool {
	return !active[n.Local] && n.Space != xmltree.XHTML && !slices.ContainsFunc(n.Attrs, func(a xmltree.Attr) bool {
		return strings.HasPrefix(a.Local, "on") || a.Local == "href" && !inside.MatchString(a.Value)
	})
}
