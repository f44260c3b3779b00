package manuscript

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"pressmark/internal/format/markup"
)

// item is an entry of the book's outline: a page, a group of entries, or both.
type item struct {
	title    string // in place of the page's own
	file     *File  // while the page is yet to be read
	page     *page
	children []*item
	division division
}

// division says how an item is numbered.
type division string

const (
	chapter  division = "chapter"
	appendix division = "appendix"
	matter   division = "matter" // it has no number
	part     division = "part"
)

// page becomes one file of the EPUB.
type page struct {
	sources []string // the file that it is from, then those which that includes
	name    string   // in the EPUB. A next version finds the page by it
	title   string
	body    *node
}

// document is a converted file.
type document struct {
	sources []string
	body    *node
	title   string  // as stated outside the text
	lead    []*node // what is shown under the title
}

func (d *document) pageOf(name string, body *node) *page {
	return &page{sources: d.sources, name: name, body: body}
}

// whole makes one page of the document, named after its file.
func (d *document) whole() *page {
	p := d.pageOf(strings.TrimSuffix(d.sources[0], path.Ext(d.sources[0])), d.body)
	if first := d.opening(); d.title != "" && (first == nil || !strings.EqualFold(markup.TextOf(first), d.title)) {
		d.body.Prepend(element("h1", d.title))
	}
	d.showLead()
	return p
}

func (d *document) showLead() {
	next := d.body.FirstChild
	if heading := d.opening(); heading != nil {
		next = heading.Next
	}
	for _, n := range d.lead {
		d.body.InsertBefore(n, next)
	}
	d.lead = nil
}

// opening is the heading with which the document begins, or nil.
func (d *document) opening() *node {
	for n := range d.body.Children() {
		if !isBlank(*textBefore(n)) || level(n) == 0 && !isEmpty(n) {
			break
		} else if level(n) > 0 {
			return n
		}
	}
	return nil
}

// headings lists those of the highest level below a given one.
func (d *document) headings(below int) (found []*node) {
	for n := range d.body.Children() {
		switch {
		case level(n) <= below:
		case len(found) == 0 || level(n) < level(found[0]):
			found = []*node{n}
		case level(n) == level(found[0]):
			found = append(found, n)
		}
	}
	return found
}

// split begins a page at each of the headings. What comes before the first is returned apart.
func (d *document) split(headings []*node) (before *node, items []*item) {
	before = element("body", d.body.Head)
	body := before
	for n := d.body.FirstChild; n != nil; n = d.body.FirstChild {
		if len(items) < len(headings) && n == headings[len(items)] {
			body = element("body", "")
			items = append(items, &item{page: d.pageOf(markup.TextOf(n), body), division: divisionOf(n)})
		}
		n.Detach()
		body.Append(n)
	}
	if len(items) > 0 && isEmpty(before) { // it may hold anchors
		for _, n := range all(before, func(n *node) bool { return n.Attr("id") != "" }) {
			items[0].page.body.InsertBefore(element("span", "", "id", n.Attr("id")), headings[0].Next)
		}
	}
	return before, items
}

// frontOrBack matches the titles that carry no number where a format cannot say so.
var frontOrBack = regexp.MustCompile(`(?i)^(preface|foreword|acknowledge?ments?|dedication|abstract|references|bibliography|works cited|glossary|index|colophon|about the authors?)$`)

func divisionOf(heading *node) division {
	switch {
	case heading == nil:
		return chapter
	case hasClass(heading, "part"):
		return part
	case hasClass(heading, "unnumbered", "frontmatter"), frontOrBack.MatchString(markup.TextOf(heading)):
		return matter
	case hasClass(heading, "appendix"):
		return appendix
	}
	return chapter
}

// outlineOf divides the only document of a book. A sole first heading is the book's title.
func (c *conversion) outlineOf(d *document) []*item {
	headings := d.headings(0)
	if len(headings) == 1 && headings[0] == d.opening() {
		title, inner := markup.TextOf(headings[0]), d.headings(level(headings[0]))
		if c.about.set("title", title); len(inner) > 1 && c.about.get("title") == title && headings[0].Find(isNoteMark) == nil {
			headings[0].Empty() // links to it lead to the first page
			headings[0].Local, headings = "span", inner
		}
	}
	if len(headings) == 0 {
		c.warn(d.sources[0], "it has no headings, so it is one page. To get chapters, %s", cmp.Or(headingHints[extension(d.sources[0])], "give their titles the style Heading 1"))
	}
	before, items := d.split(headings)
	if !isEmpty(before) {
		items = slices.Insert(items, 0, &item{title: c.title(), page: d.pageOf("opening", before), division: matter})
	}
	return items
}

var headingHints = map[string]string{".md": "begin their titles with #", ".markdown": "begin their titles with #", ".tex": `use \chapter`}

// chaptersOf divides one of several documents, which is one page unless it has several main headings.
func chaptersOf(d *document) []*item {
	headings := d.headings(0)
	if d.title != "" || len(headings) < 2 || level(headings[0]) > 1 {
		p := d.whole()
		return []*item{{page: p, division: divisionOf(d.opening())}}
	}
	d.showLead()
	before, items := d.split(headings)
	if d.body = before; !isEmpty(before) {
		items = slices.Insert(items, 0, &item{page: d.whole(), division: matter})
	}
	return items
}

// groupParts moves into each part what follows it, up to the appendices.
func groupParts(items []*item) (grouped []*item) {
	var open *item
	for _, it := range items {
		switch {
		case it.division == part:
			open, grouped = it, append(grouped, it)
		case open != nil && it.division != appendix:
			open.children = append(open.children, it)
		default:
			open, grouped = nil, append(grouped, it)
		}
	}
	return grouped
}

// arrange lists the pages in order, gives each a title and a name of its own, and drops empty groups.
func (c *conversion) arrange(items []*item) (kept []*item) {
	for _, it := range items {
		if p := it.page; p != nil {
			p.entitle(it.title)
			if it.title = cmp.Or(it.title, p.title); it.division == part && len(it.children) > 0 && markup.TextOf(p.body) == p.title && p.body.Find(named("img")) == nil {
				it.page = nil
			} else {
				p.name, c.pages = c.freeName(slug(p.name), ".xhtml"), append(c.pages, p)
			}
		}
		if it.children = c.arrange(it.children); it.page != nil || len(it.children) > 0 {
			kept = append(kept, it)
		}
	}
	return kept
}

// entitle makes the page's opening heading its title, or gives it one.
func (p *page) entitle(fallback string) {
	d := document{body: p.body}
	heading := d.opening()
	if top := d.headings(0); len(top) == 1 && level(top[0]) == 1 {
		heading = top[0]
	} else if heading == nil || heading != top[0] || len(top) > 1 && level(heading) > 1 {
		heading = element("h1", cmp.Or(fallback, titleFromName(p.sources[0])))
		p.body.Prepend(heading)
	}
	heading.Local = "h1"
	heading.SetAttr("data-type", "document-title")
	p.title = cmp.Or(markup.TextOf(labelOf(heading)), fallback, "Untitled")
}

var leadingNumber = regexp.MustCompile(`^[\d ._-]+`)

// titleFromName makes "First steps" of "01-first_steps.md".
func titleFromName(file string) string {
	name := stem(file)
	words := []rune(strings.NewReplacer("_", " ", "-", " ").Replace(cmp.Or(leadingNumber.ReplaceAllString(name, ""), name, "Untitled")))
	words[0] = unicode.ToUpper(words[0])
	return string(words)
}

func slug(text string) string {
	const longest = 60
	words := strings.FieldsFunc(loose(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	letters := []rune(strings.Join(words, "-"))
	return cmp.Or(string(letters[:min(len(letters), longest)]), "page")
}

func (c *conversion) freeName(name, ending string) string {
	free := name + ending
	for n := 2; !c.first("file " + free); n++ {
		free = fmt.Sprintf("%s-%d%s", name, n, ending)
	}
	return free
}

// title is the book's, without its subtitle.
func (c *conversion) title() string {
	return cmp.Or(c.about.get("title"), c.Title, titleFromName(c.name))
}
