package export

import (
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/pdf"
)

// pdfInfo lists the entries of the document's information dictionary.
func (e *exporter) pdfInfo() [][2]string {
	m, basis := e.Work.Metadata, ""
	if m.Parent != nil {
		basis = e.address(m.Parent.Ident)
	}
	rights := strings.Join(e.rights(), ". ")
	return [][2]string{
		{"Title", m.Title}, {"Author", strings.Join(append(names(m.Credits[content.Author]), e.pageAuthors()...), "; ")},
		{"Subject", rights}, // of the standard entries, which alone most viewers show, none is for rights
		{"Keywords", strings.Join(m.Keywords, ", ")}, {"Creator", "Pressmark"},
		{"Rights", rights}, {"License", e.licenseAddress(m.License)}, {"Source", e.address(e.Work.Ident())}, {"DerivedFrom", basis},
		{"Publisher", m.Edition.Publisher}, {"Issued", string(m.Edition.Issued)}, {"Series", m.Edition.Series.String()},
		{"DOI", m.Edition.DOI}, {"ISBN", strings.Join(m.Edition.ISBNs, ", ")},
	}
}

// outline is the table of contents as a viewer shows it. A heading without a page leads where its first entry does.
func (p *printer) outline(entries []entry) (items []pdf.Bookmark) {
	for _, e := range entries {
		target := e.first()
		items = append(items, pdf.Bookmark{Title: markup.Text(e.title), Place: p.anchor(target.page, target.page.existing(target.fragment)), Children: p.outline(e.children)})
	}
	return items
}

// first is the entry itself or, for a heading, the first below it that has a page.
func (e entry) first() entry {
	for e.page == nil {
		e = e.children[0]
	}
	return e
}
