package export

import (
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/html5"
	"pressmark/internal/format/xmltree"
)

var creditLines = []struct {
	role  content.Role
	words string
}{
	{content.Editor, "Edited by"}, {content.Translator, "Translated by"}, {content.Illustrator, "Illustrated by"},
	{content.Publisher, "Published by"}, {content.CopyrightHolder, "Copyright"},
}

// front is the title page, the licence and the contents of a zip or a PDF.
func (e *edition) front(to layout) page {
	m := e.Work.Metadata
	p := e.newPage(m.Title)
	title := add(p.body, "header", "", "class", "export-title")
	if cover := e.file(e.Work.Cover); cover != nil {
		add(title, "img", "", "src", to.resources+e.use(cover), "alt", "")
	}
	add(title, "h1", m.Title, "dir", "auto")
	add(title, "p", strings.Join(names(m.Credits[content.Author]), ", "), "class", "export-authors", "dir", "auto")
	e.imprint(add(p.body, "div", "", "class", "export-imprint"))

	nav := add(p.body, "nav", "", "class", "export-contents")
	add(nav, "h1", "Contents", "lang", "en")
	nav.Append(list(e.contents, to.page))
	nav.LastChild.SetAttr("dir", "auto")
	html5.Conform(p.root, p.head, p.body)
	p.forBrowsers()
	return p
}

func (e *edition) imprint(parent *xmltree.Node) {
	m := e.Work.Metadata
	addMarkup(add(parent, "div", "", "dir", "auto"), m.Summary)
	for _, line := range creditLines {
		if people := m.Credits[line.role]; len(people) > 0 {
			add(add(parent, "p", line.words+" "), "bdi", strings.Join(names(people), ", "))
		}
	}
	if m.Parent != nil {
		e.addLink(add(parent, "p", "Derived from "), m.Parent.Title, "/contents/"+m.Parent.Ident.String())
	}
	e.addLink(add(parent, "p", "Licence: "), strings.TrimSpace(m.License.Name+" "+m.License.Version), m.License.URL)
	version := "Version " + e.Work.Version.String() + ", " + e.Work.Revised.UTC().Format("2 January 2006")
	e.addLink(add(parent, "p", ""), version, "/contents/"+e.Work.Ident().String())
}

// addLink spells the address out too, for those who read on paper.
func (e *edition) addLink(line *xmltree.Node, text, address string) {
	line.AddText(text)
	if address = e.outward(address); address != "" {
		add(line, "br", "")
		add(line, "a", address, "href", address)
	}
}
