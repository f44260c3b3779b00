package export

import (
	"bufio"
	"context"
	_ "embed"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/format/epub"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/chromium"
	"pressmark/internal/platform/spool"
)

//go:embed style/print.css
var printStyle string

const printedDocument = "book.xhtml"

// PDF prints the work with the browser at the given path, which it ends when
// ctx does.
func PDF(ctx context.Context, w io.Writer, blobs blob.Store, s Source, browser string) error {
	e, err := newExporter(ctx, blobs, s)
	if err != nil {
		return err
	}
	document, err := spool.File("")
	if err != nil {
		return err
	}
	defer document.Close()
	p := newPrinter(e, document)
	if err := p.writeDocument(); err != nil {
		return err
	}
	printed := &pdfWriter{Writer: w}
	if err := chromium.Print(ctx, printed, browser, printedDocument, p.serve); err != nil {
		return err
	}
	return printed.setInfo(e.pdfInfo())
}

// printer joins the pages into one document, so that links work across them.
type printer struct {
	*exporter
	document  *os.File
	sheets    scopedSheets
	firstWith map[string]*pageRef // the page that keeps an id as it is
	bookmarks map[*pageRef][]bookmark
}

// bookmark is a line of the PDF's outline.
type bookmark struct {
	title, id string
	level     int
}

func newPrinter(e *exporter, document *os.File) *printer {
	p := &printer{exporter: e, document: document, firstWith: map[string]*pageRef{}, bookmarks: map[*pageRef][]bookmark{}}
	p.sheets = scopedSheets{exporter: e, classes: map[string]string{}}
	for _, l := range slices.Backward(e.pages) {
		for id := range l.ids {
			p.firstWith[id] = l
		}
	}
	p.collectBookmarks(e.contents, 1)
	return p
}

// collectBookmarks puts a heading without a page where its first entry leads.
func (p *printer) collectBookmarks(entries []entry, level int) {
	const deepest = 6
	for _, e := range entries {
		target := e
		for target.page == nil {
			target = target.children[0]
		}
		mark := bookmark{markup.Text(e.title), target.page.existing(target.fragment), min(level, deepest)}
		p.bookmarks[target.page] = append(p.bookmarks[target.page], mark)
		p.collectBookmarks(e.children, level+1)
	}
}

// anchor is an id of a page, or the page itself, as the joined document has it.
func (p *printer) anchor(l *pageRef, id string) string {
	if id != "" && p.firstWith[id] == l {
		return id
	}
	return strings.TrimSuffix(fmt.Sprintf("export-page-%d-%s", l.number, id), "-")
}

func (p *printer) layout() layout {
	return layout{resources: "resources/", page: func(l *pageRef, id string) string { return withFragment("", p.anchor(l, id)) }}
}

func (p *printer) writeDocument() error {
	out := bufio.NewWriter(p.document)
	front := p.frontMatter(p.layout())
	front.body.Local = "div"
	fmt.Fprintf(out, `<!DOCTYPE html><html xmlns="%s" lang="%s"><head>%s<link rel="stylesheet" href="print.css"/></head><body>%s`,
		xmltree.XHTML, p.language(), xmltree.Inner(front.head), xmltree.Outer(front.body))
	err := p.eachPage(func(l *pageRef, page page) error {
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

// section holds a page, with divs in place of its html and body elements.
func (p *printer) section(l *pageRef, page page) *xmltree.Node {
	classes := p.sheets.take(page)
	p.relink(page, l, p.layout())
	page.forBrowsers()
	p.addFooter(page, l)
	if page.fixedLayout() {
		classes += " export-fixed"
	}
	section := element("div", "id", p.anchor(l, ""), "class", "export-page"+classes)
	page.head.Remove()
	for _, n := range []*xmltree.Node{page.root, page.body} {
		n.SetAttr("class", "as-"+n.Local+" "+n.Attr("class"))
		n.Local = "div"
	}
	section.Append(page.root)
	p.addAnchors(l, section)
	return section
}

// addAnchors makes ids unique, and the table of contents the outline. The browser
// builds that from headings, so the page's own are hidden from it.
func (p *printer) addAnchors(l *pageRef, section *xmltree.Node) {
	targets := map[string]*xmltree.Node{"": section.FirstChild}
	for n := range section.FirstChild.Descendants() {
		if id := n.Attr("id"); id != "" {
			n.SetAttr("id", p.anchor(l, id))
			targets[id] = n
		}
		if markup.Headings[n.Local] {
			n.SetAttr("role", "paragraph")
		}
	}
	for _, b := range p.bookmarks[l] {
		heading := element("span", "class", "export-bookmark", "role", "heading", "aria-level", strconv.Itoa(b.level))
		heading.Head = b.title
		targets[b.id].Parent.InsertBefore(heading, targets[b.id])
	}
}

func (p *printer) serve(name string) (io.ReadCloser, string, error) {
	text := func(sheet string) (io.ReadCloser, string, error) {
		return io.NopCloser(strings.NewReader(sheet)), epub.CSS + "; charset=utf-8", nil
	}
	stem, _, _ := strings.Cut(strings.TrimPrefix(name, "resources/"), ".")
	if number, err := strconv.Atoi(stem); err == nil && number >= 0 && number < len(p.sheets.texts) {
		return text(p.sheets.texts[number])
	}
	switch f := p.files[stem]; {
	case name == printedDocument:
		return io.NopCloser(io.NewSectionReader(p.document, 0, math.MaxInt64)), epub.XHTML, nil
	case name == "print.css":
		return text(browserStyle + printStyle)
	case f != nil && f.used && !strings.HasPrefix(f.MediaType, "audio/") && !strings.HasPrefix(f.MediaType, "video/"):
		data, err := p.read(f)
		return data, f.MediaType, err
	}
	return nil, "", fs.ErrNotExist
}
