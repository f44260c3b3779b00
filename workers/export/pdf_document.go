package export

import (
	"bufio"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// printer joins the pages into one document, so that links work across them.
type printer struct {
	*exporter
	document  *os.File
	paper     geometry
	sheets    scopedSheets
	firstWith map[string]*pageRef // the page that keeps an id as it is
	chapters  map[*pageRef]*entry // the heading that each page stands under, if any
	heads     []string            // the running heads, in order
	// open is the chapter whose last section has left room on its sheet for the next.
	open *entry
}

func newPrinter(e *exporter, document *os.File, paper geometry) *printer {
	p := &printer{exporter: e, document: document, paper: paper, firstWith: map[string]*pageRef{}, chapters: map[*pageRef]*entry{}}
	p.sheets = scopedSheets{exporter: e, classes: map[string]string{}}
	for _, l := range slices.Backward(e.pages) {
		for id := range l.ids {
			p.firstWith[id] = l
		}
	}
	p.noteChapters(e.contents, nil)
	return p
}

func (p *printer) noteChapters(entries []entry, chapter *entry) {
	for i := range entries {
		e, own := &entries[i], chapter
		if e.page == nil || slices.ContainsFunc(e.children, func(c entry) bool { return c.first().page != e.page }) {
			own = e
		}
		if _, noted := p.chapters[e.page]; e.page != nil && !noted {
			p.chapters[e.page] = own
		}
		p.noteChapters(e.children, own)
	}
}

// anchor is an id of a page, or the page itself, as the joined document has it.
func (p *printer) anchor(l *pageRef, id string) string {
	if id != "" && p.firstWith[id] == l && !strings.HasPrefix(id, "export-") {
		return id
	}
	return strings.TrimSuffix(fmt.Sprintf("export-page-%d-%s", l.number, id), "-")
}

func (p *printer) layout() layout {
	return layout{resources: "resources/", page: func(l *pageRef, id string) string { return withFragment("", p.anchor(l, id)) }}
}

func (p *printer) writeDocument() error {
	out := bufio.NewWriter(p.document)
	front := p.frontMatter(p.layout(), nil)
	front.body.Local = "div"
	p.numberContents(front.body.LastChild.LastChild, p.contents)
	fmt.Fprintf(out, `<!DOCTYPE html><html xmlns="%s" lang="%s"><head>%s<link rel="stylesheet" href="print.css"/></head><body>`,
		xmltree.XHTML, p.language(), xmltree.Inner(front.head))
	err := p.eachPage(func(l *pageRef, page page) error {
		if l.number == 1 {
			cover, isPage := p.cover(l, page)
			if _, err := out.WriteString(xmltree.Outer(cover) + xmltree.Outer(front.body)); isPage {
				return err
			}
		}
		_, err := out.WriteString(xmltree.Outer(p.section(l, page)))
		return err
	})
	if err != nil {
		return err
	}
	for i := range p.sheets.texts {
		fmt.Fprintf(out, `<link rel="stylesheet" href="resources/%d.scoped.css"/>`, i)
	}
	fmt.Fprint(out, "</body></html>")
	if p.err != nil {
		return p.err
	}
	return out.Flush()
}

// cover is the book's picture, or else is set in type. It stands for a first page that shows only that picture.
func (p *printer) cover(l *pageRef, first page) (cover *xmltree.Node, isPage bool) {
	cover, m := element("div", "class", "export-cover"), p.Work.Metadata
	picture := p.file(p.Work.CoverFile())
	if picture == nil || !strings.HasPrefix(picture.MediaType, "image/") {
		add(cover, "p", m.Title, "class", "export-cover-title", "dir", "auto")
		add(cover, "p", strings.Join(names(m.Credits[content.Author]), ", "), "dir", "auto")
		add(cover, "p", m.Edition.Publisher, "class", "export-cover-foot", "dir", "auto")
		return cover, false
	}
	add(cover, "img", "", "src", p.layout().resources+p.use(picture), "alt", m.Title)
	shown := map[*file]bool{}
	markup.Relink(first.body.Clone(), func(ref markup.Reference) string {
		shown[p.fileAt(markup.NormalizeURL(ref.URL))] = true
		return ref.URL
	})
	if len(shown) != 1 || !shown[picture] || strings.TrimSpace(first.body.Text()) != "" {
		return cover, false
	}
	for id := range l.ids {
		add(cover, "span", "", "id", p.anchor(l, id))
	}
	cover.SetAttr("id", p.anchor(l, ""))
	return cover, true
}

// section holds a page, with divs in place of its html and body elements.
func (p *printer) section(l *pageRef, page page) *xmltree.Node {
	fixed := page.fixedLayout()
	// In CNX markup a page is a section of its chapter, and runs on from the one before.
	runsOn := !fixed && page.body.Find(isCNXPage) != nil
	section := element("div", "id", p.anchor(l, ""), "class", "export-page"+p.sheets.take(page))
	p.relink(page, l, p.layout())
	page.forBrowsers()
	p.addFooter(page, l)
	numberIndexes(page.root, false, false)
	holder := section
	if fixed {
		holder = p.fitFixed(section, page)
	} else {
		p.addHead(section, l, runsOn)
	}
	page.head.Remove()
	for _, n := range []*xmltree.Node{page.root, page.body} {
		n.SetAttr("class", "as-"+n.Local+" "+n.Attr("class"))
		n.Local = "div"
	}
	for _, n := range page.root.All() {
		if id := n.Attr("id"); id != "" {
			n.SetAttr("id", p.anchor(l, id))
		}
		if n.Local == "details" {
			n.SetAttr("open", "open")
		}
	}
	holder.Append(page.root)
	return section
}

func isCNXPage(n *xmltree.Node) bool {
	return n.Attr("data-type") == "page" || n.Attr("data-type") == "composite-page" || n.Attr("data-type") == "document-title"
}

// addHead gives a section its running head, and begins a chapter with its title.
func (p *printer) addHead(section *xmltree.Node, l *pageRef, runsOn bool) {
	chapter := p.chapters[l]
	if !runsOn || chapter == nil {
		p.open, p.heads = nil, append(p.heads, markup.Text(l.title))
	} else if chapter != p.open {
		p.open, p.heads = chapter, append(p.heads, markup.Text(chapter.title))
		if chapter.page == nil && chapter.first().page == l {
			addMarkup(add(section, "h1", "", "class", "export-chapter", "dir", "auto"), chapter.title)
		}
	}
	// A sheet ends where the name of its page changes.
	section.SetAttr("style", fmt.Sprint("page: head", len(p.heads)-1))
}

// fitFixed scales a page of a fixed size to one sheet, and returns the element that is to hold it.
func (p *printer) fitFixed(section *xmltree.Node, page page) *xmltree.Node {
	p.open = nil
	size := map[string]float64{}
	for side := range strings.SplitSeq(strings.Join(strings.Fields(page.viewport().Attr("content")), ""), ",") {
		name, value, _ := strings.Cut(side, "=")
		pixels, _ := strconv.ParseFloat(value, 64)
		size[name] = max(1, pixels)
	}
	scale := min(p.paper.Width/size["width"], p.paper.Height/size["height"]) * pixelsPerMillimetre
	section.SetAttr("class", section.Attr("class")+" export-fixed")
	return add(section, "div", "", "style", fmt.Sprintf("width: %gpx; height: %gpx; scale: %.4f", size["width"], size["height"], scale))
}
