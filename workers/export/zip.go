package export

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"io"
	"strings"

	"pressmark/internal/format/mathml"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
	"pressmark/internal/platform/blob"
)

var (
	//go:embed style/browser.css
	frontStyle string
	// browserStyle is for the front matter, and for formulas in a browser.
	browserStyle = frontStyle + mathml.Style
	//go:embed style/screen.css
	screenStyle string
)

const offlinePolicy = "script-src 'none'; connect-src 'none'; form-action 'none'; base-uri 'none'"

// Zip writes the work as HTML files, to be read offline from index.html. The
// same source always gives the same bytes.
func Zip(ctx context.Context, w io.Writer, blobs blob.Store, s Source) error {
	e, err := newExporter(ctx, blobs, s)
	if err != nil {
		return err
	}
	z := zipBuilder{e, zipfile.NewWriter(w, s.Work.Revised)}
	for _, step := range []func() error{z.writeIndex, z.writePages, z.writeResources} {
		if err := step(); err != nil {
			return err
		}
	}
	return z.out.Close()
}

type zipBuilder struct {
	*exporter
	out *zipfile.Writer
}

func zipPage(l *pageRef, id string) string {
	return withFragment(fmt.Sprintf("%04d.html", l.number), id)
}

func (z zipBuilder) writeIndex() error {
	p := z.frontMatter(layout{resources: "resources/", page: func(l *pageRef, id string) string { return "pages/" + zipPage(l, id) }}, z.file(z.Work.Cover))
	return z.write("index.html", p, "")
}

func (z zipBuilder) writePages() error {
	return z.eachPage(func(l *pageRef, p page) error {
		z.relink(p, l, layout{page: zipPage, resources: "../resources/", linksFiles: true})
		p.forBrowsers()
		z.addFooter(p, l)
		z.describeInHead(p, *cmp.Or(l.own, &z.Work))
		p.body.Prepend(z.pager(l))
		p.body.Append(z.pager(l))
		return z.write("pages/"+zipPage(l, ""), p, "../")
	})
}

func (z zipBuilder) pager(l *pageRef) *xmltree.Node {
	nav := element("nav", "class", "export-pager", "lang", "en")
	if z.Work.Metadata.Progression != "" {
		nav.SetAttr("dir", z.Work.Metadata.Progression)
	}
	if l.number > 1 {
		add(nav, "a", "Previous", "rel", "prev", "href", zipPage(z.pages[l.number-2], ""))
	}
	add(nav, "a", "Contents", "rel", "index", "href", "../index.html")
	if l.number < len(z.pages) {
		add(nav, "a", "Next", "rel", "next", "href", zipPage(z.pages[l.number], ""))
	}
	return nav
}

// write puts the export's own style first, so that a page's overrides it.
func (z zipBuilder) write(name string, p page, toRoot string) error {
	first := []*xmltree.Node{
		element("meta", "charset", "utf-8"),
		element("meta", "http-equiv", "Content-Security-Policy", "content", offlinePolicy),
		element("link", "rel", "stylesheet", "href", toRoot+"export.css"),
	}
	if p.viewport() == nil {
		first = append(first, element("meta", "name", "viewport", "content", "width=device-width, initial-scale=1"))
	}
	if !p.styled() {
		first = append(first, element("link", "rel", "stylesheet", "href", toRoot+"page.css"))
	}
	title := p.head.FirstChild
	for _, n := range first {
		p.head.InsertBefore(n, title)
	}
	return z.out.Add(name, bytes.NewReader(xmltree.Document(p.root)))
}

func (z zipBuilder) writeResources() error {
	if err := z.out.Add("export.css", strings.NewReader(browserStyle+screenStyle)); err != nil {
		return err
	}
	if err := z.out.Add("page.css", strings.NewReader(pageStyle)); err != nil {
		return err
	}
	return z.writeFiles(z.out.Add, "resources/")
}
