package intake

import (
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
)

// bookCheck finds the broken links and the barriers in the pages of an Edit.
type bookCheck struct {
	r       *reading
	ids     map[uuid.UUID]map[string]bool // on each page, by its key
	anchors []anchor
}

func newBookCheck(r *reading) *bookCheck {
	return &bookCheck{r: r, ids: map[uuid.UUID]map[string]bool{}}
}

// page returns the ids on a page, and keeps its links until all pages are read.
func (c *bookCheck) page(key uuid.UUID, title string, body *xmltree.Node) map[string]bool {
	c.r.audit(title, body)
	ids := map[string]bool{"": true, "top": true, body.Attr("id"): true}
	for n := range body.Descendants() {
		ids[strings.Clone(n.Attr("id"))], ids[strings.Clone(n.Attr("name"))] = true, true
	}
	c.ids[key] = ids
	markup.Relink(body, func(ref markup.Reference) string {
		c.note(key, title, markup.NormalizeURL(ref.URL), ref.Use)
		return ref.URL
	})
	return ids
}

func (c *bookCheck) note(key uuid.UUID, title, url string, use markup.Use) {
	link := anchor{from: title, href: storable(url), page: key, id: idOf(url)}
	if match := contentsPath.FindStringSubmatch(url); match != nil {
		link.page, _ = uuid.Parse(match[1])
		if strings.HasSuffix(match[0], ":") { // a page within some book
			link.id = ""
		}
	} else if !strings.HasPrefix(url, "#") {
		if !markup.IsExternal(url) && !strings.HasPrefix(url, "/") {
			c.r.warn(title, "%q leads to nothing. An address on another site starts with https://", url)
		}
		return
	}
	if use == markup.Link {
		c.anchors = append(c.anchors, link)
	}
}

// links warns of each link that leads nowhere, or out of the book.
func (c *bookCheck) links(book content.Work) {
	c.r.fail(memory.Hold(c.r.ctx, "the list of its ids and links", costOfAnchor*int64(len(c.anchors))))
	inBook := map[uuid.UUID]map[string]bool{book.UUID: nil}
	for page := range content.Leaves(book.Contents) {
		ids := c.ids[page.UUID]
		if ids == nil && page.Originals != nil {
			ids = c.ids[page.Originals[0]]
		}
		inBook[page.UUID] = ids
	}
	for original, copied := range content.Copies(book.Contents) {
		inBook[original] = inBook[copied]
	}
	for _, a := range c.anchors {
		if ids, held := inBook[a.page]; held {
			if ids != nil && !ids[a.id] {
				c.r.warn(a.from, "the link %q leads to a place that is not on its page", a.href)
			}
		} else if target := c.r.readable(ident.Ident{UUID: a.page}); target == nil {
			c.r.warn(a.from, "the link %q leads to a page that is neither in this book nor published", a.href)
		} else if target.Kind == content.Page {
			c.r.warn(a.from, "it links to “%s”, which is not in this book, so that link leads out of it", target.Metadata.Title)
		}
	}
}
