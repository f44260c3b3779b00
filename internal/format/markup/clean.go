// Package markup makes uploaded XHTML safe to show, and turns it into text.
//
// Cleaning keeps only listed elements and attributes. It gives each element
// the namespace that an HTML parser would, and leaves no comment and no markup
// inside a raw-text element, so XML and HTML parsers see the same tags.
package markup

import (
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/format/css"
	"pressmark/internal/format/xmltree"
)

// CleanPage cleans a document or a part of one in place. Cleaning it again
// changes nothing.
func CleanPage(root *xmltree.Node) {
	root.Space, root.Local = xmltree.XHTML, strings.ToLower(root.Local)
	if !elements[root.Space][root.Local] || void[root.Local] || headOnly[root.Local] {
		root.Local = "div"
	}
	cleanAttributes(root)
	cleanContent(root)
}

// CleanInline cleans a title or a summary, which also lose their style sheets.
// What is not well-formed is read as HTML.
func CleanInline(markup string) string {
	root := Parse(markup)
	CleanPage(root)
	for n := range root.Descendants() {
		if headOnly[n.Local] && !n.Is(xmltree.SVG, "title") {
			Drop(n)
		}
	}
	return xmltree.Inner(root)
}

// Drop removes an element. Where much text precedes it, an empty span stays,
// as joining that text to the next for each of many would take quadratic time.
func Drop(n *xmltree.Node) {
	const cheapToCopy = 4096
	if n.Tail == "" || n.Prev == nil && len(n.Parent.Head) < cheapToCopy || n.Prev != nil && len(n.Prev.Tail) < cheapToCopy {
		n.Remove()
		return
	}
	n.Empty()
	n.Space, n.Local, n.Attrs = xmltree.XHTML, "span", nil
}

func cleanContent(n *xmltree.Node) {
	switch {
	case n.Local == "style":
		sheet := strings.ReplaceAll(css.StripComments(n.Empty()), "<", `\3c `)
		n.Head = css.Rewrite(sheet, func(url string, _ bool) string { return safeURL(Reference{URL: url, Use: Style}) })
	case n.Local == "title", n.Local == "desc", n.Local == "annotation":
		n.Head = n.Empty()
	case n.FirstChild != nil:
		var old xmltree.Node
		old.TakeContent(n)
		r := rebuilder{parent: n}
		r.from(&old)
		r.flush()
	}
}

// rebuilder rebuilds the content of an element, cleaned. It gathers text in one
// buffer, as removing nodes one by one would take quadratic time.
type rebuilder struct {
	parent *xmltree.Node
	text   strings.Builder
}

func (r *rebuilder) from(source *xmltree.Node) {
	r.text.WriteString(source.Head)
	source.Head = ""
	for n := source.FirstChild; n != nil; n = source.FirstChild {
		n.Detach()
		tail := n.Tail
		n.Tail = ""
		r.place(n)
		r.text.WriteString(tail)
	}
}

func (r *rebuilder) place(n *xmltree.Node) {
	switch decide(n, r.parent) {
	case discard:
	case unwrap:
		r.from(n)
	case keep:
		cleanAttributes(n)
		r.flush()
		r.parent.Append(n)
		if n.Space == xmltree.XHTML && void[n.Local] {
			r.from(n)
		} else {
			cleanContent(n)
		}
	}
}

func (r *rebuilder) flush() {
	r.parent.AddText(r.text.String())
	r.text.Reset()
}

func cleanAttributes(n *xmltree.Node) {
	n.Attrs = slices.DeleteFunc(n.Attrs, func(a xmltree.Attr) bool { return !allowed(n, a) })
	relinkAttributes(n, safeURL)
}

func allowed(n *xmltree.Node, a xmltree.Attr) bool {
	switch {
	case a.Space != "":
		return prefixed[a.Space][a.Local]
	case strings.HasPrefix(a.Local, "data-"), strings.HasPrefix(a.Local, "aria-"):
		return xmltree.ValidName(a.Local)
	case a.Local == "name" && n.Space == xmltree.XHTML:
		// On other elements a name hides properties of the document from the site's script.
		return n.Local == "a" || n.Local == "map" || n.Local == "meta"
	}
	return attributes[n.Space][a.Local]
}

// lowerAttributes spells names as HTML does, where the first of a name counts.
func lowerAttributes(n *xmltree.Node) {
	if !slices.ContainsFunc(n.Attrs, func(a xmltree.Attr) bool { return a.Local != strings.ToLower(a.Local) }) {
		return
	}
	seen, kept := map[xmltree.Attr]bool{}, n.Attrs[:0]
	for _, a := range n.Attrs {
		a.Local = strings.ToLower(a.Local)
		if name := (xmltree.Attr{Space: a.Space, Local: a.Local}); !seen[name] {
			seen[name], kept = true, append(kept, a)
		}
	}
	n.Attrs = kept
}

var (
	linkSchemes   = NewNames(`http https ftp ftps mailto tel sms geo irc ircs news urn doi isbn xmpp`)
	rasterData    = regexp.MustCompile(`(?i)^data:image/(png|jpe?g|gif|webp|avif)[;,]`)
	mediaData     = regexp.MustCompile(`(?i)^data:((image|audio|video|font)/|application/(x-)?font)`)
	hasScheme     = regexp.MustCompile(`^[^/?#:]*:`)
	urlNormalizer = strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/")
)

// NormalizeURL returns a URL as browsers read it: trimmed, without tabs and line
// breaks, and with slashes for backslashes.
func NormalizeURL(url string) string {
	return urlNormalizer.Replace(strings.TrimFunc(url, func(r rune) bool { return r <= ' ' }))
}

// IsExternal reports whether a URL has a scheme or a host.
func IsExternal(url string) bool {
	url = NormalizeURL(url)
	return strings.HasPrefix(url, "//") || hasScheme.MatchString(url)
}

func isUploaded(url string) bool {
	url = NormalizeURL(url)
	return !IsExternal(url) && (!strings.HasPrefix(url, "/") || strings.HasPrefix(url, "/resources/"))
}

// safeURL returns a URL that runs no script, or "". CSS and SVG may not
// refer to anything remote.
func safeURL(ref Reference) string {
	url := NormalizeURL(ref.URL)
	scheme := strings.ToLower(strings.TrimSuffix(hasScheme.FindString(url), ":"))
	var safe bool
	switch {
	case !IsExternal(url):
		safe = url != ""
	case ref.Use == Link:
		safe = strings.HasPrefix(url, "//") || linkSchemes[scheme] || rasterData.MatchString(url)
	case ref.Use == Sheet, ref.Element != nil && ref.Element.Local == "use":
	case scheme == "data":
		safe = mediaData.MatchString(url)
	case ref.Use == File:
		safe = strings.HasPrefix(url, "//") || scheme == "http" || scheme == "https"
	}
	if safe {
		return ref.URL
	}
	return ""
}
