package export

import (
	"cmp"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/format/epub"
	"pressmark/internal/format/html5"
	"pressmark/internal/format/markup"
)

// layout says where a format keeps things, as seen from a page.
type layout struct {
	page       func(l *pageRef, id string) string
	resources  string // the folder of files
	linksFiles bool   // a link may lead to a file that is no page
}

var (
	pagePath = regexp.MustCompile(`^/contents/(?:[^/:#?]+:)?([0-9a-fA-F-]{36})`)
	filePath = regexp.MustCompile(`^/resources/([0-9a-f]{40})`)
)

// relink gives a page the addresses of the export.
func (e *exporter) relink(p page, from *pageRef, to layout) {
	markup.Relink(p.root, func(ref markup.Reference) string {
		address := markup.NormalizeURL(ref.URL)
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
			return e.externalURL(address)
		case strings.HasPrefix(address, "data:"):
			return address
		}
		return ""
	})
}

// part is the address of an element of an SVG image in the same page.
func (to layout) part(from *pageRef, id string) string {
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

func (e *exporter) pageAt(address string) *pageRef {
	match := pagePath.FindStringSubmatch(address)
	if match == nil {
		return nil
	}
	id, err := uuid.Parse(match[1])
	if err == nil && id == e.Work.UUID {
		return e.pages[0]
	}
	return cmp.Or(e.byID[id], e.byID[e.copies[id]])
}

func (e *exporter) fileAt(address string) *file {
	if match := filePath.FindStringSubmatch(address); match != nil {
		return e.file(match[1])
	}
	return nil
}

// invalidInURL matches the characters that a strict URL cannot hold, and a "%" that escapes nothing.
var invalidInURL = regexp.MustCompile(`%[0-9a-fA-F]{2}|[^-\w.~:/?@!$&'()*+,;=]`)

// externalURL normalises an address outside the export. It is empty if that is not a valid URL.
func (e *exporter) externalURL(address string) string {
	switch {
	case strings.HasPrefix(address, "//"):
		address = "https:" + address
	case strings.HasPrefix(address, "/") && e.PublicURL != "":
		address = strings.TrimSuffix(e.PublicURL, "/") + address
	}
	address, fragment, hasFragment := strings.Cut(address, "#")
	if address = escapeInvalid(address); hasFragment {
		address += "#" + escapeInvalid(fragment)
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme == "" || u.Scheme == "data" || u.Host == "" && (u.Opaque == "" || strings.HasPrefix(u.Scheme, "http")) {
		return ""
	}
	return address
}

func escapeInvalid(text string) string {
	return invalidInURL.ReplaceAllStringFunc(text, func(match string) (escaped string) {
		if len(match) == len("%00") && match[0] == '%' {
			return match
		}
		for _, b := range []byte(match) {
			escaped += fmt.Sprintf("%%%02X", b)
		}
		return escaped
	})
}
