package markup

import (
	"regexp"
	"strings"

	"pressmark/internal/format/css"
	"pressmark/internal/format/xmltree"
)

// Use says what a page does with a URL.
type Use int

// The uses.
const (
	Link  Use = iota // leads the reader there
	File             // shows or plays it
	Sheet            // applies it as a style sheet
	Style            // names it in CSS, as a font or an image
)

// Reference is one URL in a page.
type Reference struct {
	Element   *xmltree.Node
	Attribute string // empty in a style element
	URL       string
	Use       Use
}

// Relink replaces every URL in a cleaned page, those in srcset and in CSS
// too, with what resolve gives for it. An empty result drops the URL.
func Relink(root *xmltree.Node, resolve func(Reference) string) {
	relinkAttributes(root, resolve)
	for n := range root.Descendants() {
		relinkAttributes(n, resolve)
		if n.Local == "style" {
			n.Head = relinkStyle(Reference{Element: n}, n.Head, resolve)
		} else if n.Local == "link" && n.Attr("href") == "" {
			Drop(n)
		}
	}
}

func relinkAttributes(n *xmltree.Node, resolve func(Reference) string) {
	var kept []xmltree.Attr
	changed := false
	for i, a := range n.Attrs {
		value := relinkAttribute(Reference{Element: n, Attribute: a.Local, URL: a.Value}, resolve)
		if value != a.Value && !changed {
			kept, changed = append(kept, n.Attrs[:i]...), true
		}
		if changed && (value != "" || a.Value == "") {
			kept = append(kept, xmltree.Attr{Space: a.Space, Local: a.Local, Value: value})
		}
	}
	if changed {
		n.Attrs = kept
	}
}

func relinkAttribute(ref Reference, resolve func(Reference) string) string {
	switch n := ref.Element; ref.Attribute {
	case "style":
		return relinkStyle(ref, ref.URL, resolve)
	case "srcset":
		return relinkCandidates(ref, resolve)
	case "href":
		ref.Use = hrefUse(n)
	case "cite", "longdesc", "data-longdesc":
		ref.Use = Link
	case "src", "poster", "data", "background", "altimg", "data-src":
		ref.Use = File
	default:
		if n.Space == xmltree.SVG && paints[ref.Attribute] && strings.Contains(ref.URL, "(") {
			return relinkStyle(ref, ref.URL, resolve)
		}
		return ref.URL
	}
	if ref.URL == "" {
		return ""
	}
	return resolve(ref)
}

func hrefUse(n *xmltree.Node) Use {
	switch {
	case n.Local == "link":
		return Sheet
	case n.Space != xmltree.SVG || n.Local == "a":
		return Link
	case n.Local == "image":
		return File
	}
	return Style
}

func relinkStyle(ref Reference, style string, resolve func(Reference) string) string {
	return css.Rewrite(style, func(url string, sheet bool) string {
		ref.URL, ref.Use = url, Style
		if sheet {
			ref.Use = Sheet
		}
		return resolve(ref)
	})
}

// candidate matches a URL in srcset, which may hold commas, and its size.
var candidate = regexp.MustCompile(`([^\s,](?:\S*[^\s,])?)(?:,+|(\s+[^,]*))?`)

func relinkCandidates(ref Reference, resolve func(Reference) string) string {
	var kept []string
	for _, match := range candidate.FindAllStringSubmatch(ref.URL, -1) {
		ref.URL, ref.Use = match[1], File
		if url := resolve(ref); url != "" {
			kept = append(kept, strings.TrimSpace(url+match[2]))
		}
	}
	return strings.Join(kept, ", ")
}

// RelinkSheet is Relink for a style sheet in a file of its own. What cleaning
// would drop from a page never reaches resolve.
func RelinkSheet(sheet string, resolve func(Reference) string) string {
	return relinkStyle(Reference{}, sheet, func(ref Reference) string {
		if safeURL(ref) == "" {
			return ""
		}
		return resolve(ref)
	})
}
