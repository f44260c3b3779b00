package markup

import (
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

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

// AsBrowsed returns a URL as browsers read it: trimmed, without tabs and line
// breaks, and with slashes for backslashes.
func AsBrowsed(url string) string {
	return urlNormalizer.Replace(strings.TrimFunc(url, func(r rune) bool { return r <= ' ' }))
}

// IsExternal reports whether a URL has a scheme or a host.
func IsExternal(url string) bool {
	url = AsBrowsed(url)
	return strings.HasPrefix(url, "//") || hasScheme.MatchString(url)
}

func isUploaded(url string) bool {
	url = AsBrowsed(url)
	return !IsExternal(url) && (!strings.HasPrefix(url, "/") || strings.HasPrefix(url, "/resources/"))
}

// safeURL returns a URL that runs no script, or "". CSS and SVG may not
// refer to anything remote.
func safeURL(ref Reference) string {
	url := AsBrowsed(ref.URL)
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
