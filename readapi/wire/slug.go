package wire

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"pressmark/domain/archive"
	"pressmark/domain/ident"

	"github.com/mozillazg/go-unidecode"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// maxSlug keeps a sitemap of percent-encoded slugs under the protocol's 50 MB.
const maxSlug = 80

// Reserved reports whether generated slugs avoid a word, as it names an API route after an id.
// The router does not read this list. It is fixed because slugs are in published links.
func Reserved(slug string) bool {
	return slices.Contains([]string{"licensors", "roles", "permissions", "collate-content", "baked"}, slug)
}

// asSlug keeps a title from reading as a route, an extension or a dot segment.
func asSlug(slug string) string {
	if slug = truncated(slug); Reserved(slug) || strings.HasSuffix(slug, ".json") || strings.HasSuffix(slug, ".html") {
		return slug + "-1"
	}
	return slug
}

// truncated is neither too long nor empty.
func truncated(slug string) string {
	if runes := []rune(slug); len(runes) > maxSlug {
		slug = strings.TrimRight(string(runes[:maxSlug]), "-")
	}
	if strings.Trim(slug, ".") == "" {
		return "untitled"
	}
	return slug
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

func hyphenate(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !inWord(r) }), "-")
}

var apostrophes = strings.NewReplacer("'", "", "’", "")

// RootSlug is the ASCII slug of a book's plain title.
func RootSlug(title string) string {
	return asSlug(strings.ToLower(hyphenate(unidecode.Unidecode(norm.NFC.String(title)))))
}

// PageSlug is the ASCII slug of a page's plain title.
func PageSlug(title string) string { return RootSlug(apostrophes.Replace(title)) }

// NodeSlug is the ASCII slug of a node's title. A title with no number of its
// own takes the inherited one; number is what its children inherit.
func NodeSlug(title, inherited string) (slug, number string) {
	text, own := markup.Text(title), ""
	if strings.Contains(title, "os-") {
		text, own = numberedTitle(title)
	}
	if own == "" {
		text = inherited + " " + text
	}
	return PageSlug(text), cmp.Or(own, inherited)
}

func numberedTitle(title string) (text, number string) {
	root, err := xmltree.ParseFragment(title)
	if err != nil {
		return markup.Text(title), ""
	}
	withClass := func(class string) *xmltree.Node {
		return root.Find(func(n *xmltree.Node) bool { return slices.Contains(strings.Fields(n.Attr("class")), class) })
	}
	for part := withClass("os-part-text"); part != nil; part = withClass("os-part-text") {
		part.Remove()
	}
	if span := withClass("os-number"); span != nil {
		number = strings.TrimSpace(span.Text())
	}
	return root.Text(), number
}

// CanonicalSlug keeps case and punctuation, and is escaped for a path.
func CanonicalSlug(title string) string {
	return url.PathEscape(asSlug(strings.Join(strings.Fields(title), "-")))
}

// BrowserSlug keeps case but no punctuation, and is escaped for a path.
func BrowserSlug(title string) string { return url.PathEscape(asSlug(hyphenate(title))) }

// FileSlug is a title as the name of a download, in its own script.
func FileSlug(title string) string { return truncated(fileWords(title)) }

// ExportName is the name under which an export is saved.
func ExportName(title string, version ident.Version, format archive.Format) string {
	return FileSlug(title) + "-" + version.String() + "." + string(format)
}

// ExportSlug is FileSlug as the end of a work's address.
func ExportSlug(title string) string { return url.PathEscape(asSlug(fileWords(title))) }

func fileWords(title string) string {
	kept := strings.Map(func(r rune) rune {
		if inWord(r) || unicode.IsSpace(r) || r == '-' || r == '_' {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(title))
	return strings.Join(strings.Fields(kept), "-")
}
