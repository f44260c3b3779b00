package export

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/format/epub"
	"pressmark/internal/format/html5"
	"pressmark/internal/markup"
	"pressmark/internal/xmltree"
)

// layout says where a format keeps things, as seen from a page.
type layout struct {
	page       func(l *leaf, id string) string
	resources  string // the folder of files
	linksFiles bool   // a link may lead to a file that is no page
}

var (
	pagePath = regexp.MustCompile(`^/contents/(?:[^/:#?]+:)?([0-9a-fA-F-]{36})`)
	filePath = regexp.MustCompile(`^/resources/([0-9a-f]{40})`)
	media    = markup.NewNames(`audio embed image img object source track video`)
)

// relink gives a page the addresses of the export.
func (e *edition) relink(p page, from *leaf, to layout) {
	markup.Relink(p.root, func(ref markup.Reference) string {
		address := markup.AsBrowsed(ref.URL)
		_, fragment, _ := strings.Cut(address, "#")
		id := html5.ID(epub.Unescape(fragment))
		switch target, f := e.pageAt(address), e.fileAt(address); {
		case address == "#"+fragment && ref.Use != markup.Link:
			return to.part(from, id)
		case address == "#"+fragment:
			return to.page(from, from.existing(id))
		case target != nil && ref.Use == markup.Link:
			return to.page(target, target.existing(id))
		case f != nil && (to.linksFiles || ref.Use != markup.Link):
			return withFragment(to.resources+e.use(f), id)
		case ref.Use == markup.Link:
			return e.outward(address)
		case strings.HasPrefix(address, "data:"):
			return address
		}
		return ""
	})
}

// part addresses a piece of a drawing in the same page.
func (to layout) part(from *leaf, id string) string {
	if from.existing(id) == "" {
		return ""
	}
	_, fragment, _ := strings.Cut(to.page(from, id), "#")
	return "#" + fragment
}

func withFragment(address, id string) string {
	if id == "" {
		return address
	}
	return address + "#" + url.PathEscape(id)
}

func (e *edition) pageAt(address string) *leaf {
	match := pagePath.FindStringSubmatch(address)
	if match == nil {
		return nil
	}
	id, err := uuid.Parse(match[1])
	if err == nil && id == e.Work.UUID {
		return e.leaves[0]
	}
	return e.byID[id]
}

func (e *edition) fileAt(address string) *file {
	if match := filePath.FindStringSubmatch(address); match != nil {
		return e.file(match[1])
	}
	return nil
}

// unfit matches what a strict URL cannot hold, and a "%" that escapes nothing.
var unfit = regexp.MustCompile(`%[0-9a-fA-F]{2}|[^-\w.~:/?@!$&'()*+,;=]`)

// outward is an address outside the export in strict form, or empty.
func (e *edition) outward(address string) string {
	switch {
	case strings.HasPrefix(address, "//"):
		address = "https:" + address
	case strings.HasPrefix(address, "/") && e.PublicURL != "":
		address = strings.TrimSuffix(e.PublicURL, "/") + address
	}
	address, fragment, hasFragment := strings.Cut(address, "#")
	if address = strict(address); hasFragment {
		address += "#" + strict(fragment)
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme == "" || u.Scheme == "data" || u.Host == "" && (u.Opaque == "" || strings.HasPrefix(u.Scheme, "http")) {
		return ""
	}
	return address
}

func strict(text string) string {
	return unfit.ReplaceAllStringFunc(text, func(match string) (escaped string) {
		if len(match) == len("%00") && match[0] == '%' {
			return match
		}
		for _, b := range []byte(match) {
			escaped += fmt.Sprintf("%%%02X", b)
		}
		return escaped
	})
}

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
