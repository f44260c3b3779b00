package export

import (
	"fmt"
	"strings"
	"time"

	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

const (
	opfSpace = "http://www.idpf.org/2007/opf"
	dcSpace  = "http://purl.org/dc/elements/1.1/"
)

// packageDocument is an EPUB's package while it is built.
type packageDocument struct{ root, metadata, manifest, spine *xmltree.Node }

func (e *exporter) newPackage() packageDocument {
	root := xmltree.NewElement(opfSpace, "package", "version", "3.0", "unique-identifier", "identifier", "prefix", "cc: http://creativecommons.org/ns#")
	p := packageDocument{root, add(root, "metadata", "\n"), add(root, "manifest", "\n"), add(root, "spine", "")}
	m := e.Work.Metadata
	p.dc("identifier", e.identifier(), "id", "identifier")
	p.dc("title", m.Title)
	p.dc("language", e.language())
	p.meta("dcterms:modified", e.Work.Revised.UTC().Format(time.RFC3339))
	if !m.Created.IsZero() {
		p.dc("date", m.Created.UTC().Format(time.RFC3339))
	}
	p.describe(m)
	p.credit(m.Credits)
	p.dc("rights", strings.TrimSpace(m.License.Name+" "+m.License.Version))
	if url := e.externalURL(m.License.URL); url != "" {
		add(p.metadata, "link", "", "rel", "cc:license", "href", url).Tail = "\n"
	}
	if m.Progression != "" {
		p.spine.SetAttr("page-progression-direction", m.Progression)
	}
	return p
}

// identifier is the one by which an upload is the next version of the book.
func (e *exporter) identifier() string {
	if e.Work.Kind == content.Book && e.Work.Source != "" {
		return e.Work.Source
	}
	return e.Work.UUID.URN()
}

func (p packageDocument) dc(name, value string, attributes ...string) {
	if strings.TrimSpace(value) != "" {
		n := add(p.metadata, name, value, attributes...)
		n.Space, n.Tail = dcSpace, "\n"
	}
}

func (p packageDocument) meta(property, value string, attributes ...string) {
	add(p.metadata, "meta", value, append(attributes, "property", property)...).Tail = "\n"
}

func (p packageDocument) describe(m content.Metadata) {
	if strings.Contains(m.Summary, "<") {
		p.dc("description", m.Summary) // reading systems take HTML here
	} else {
		p.dc("description", markup.Text(m.Summary))
	}
	for _, subject := range m.Subjects {
		p.dc("subject", subject)
	}
	for _, keyword := range m.Keywords {
		p.meta("schema:keywords", keyword)
	}
}

var relators = map[content.Role]string{
	content.Author: "aut", content.CopyrightHolder: "cph", content.Editor: "edt", content.Illustrator: "ill", content.Translator: "trl",
}

func (p packageDocument) credit(credits map[content.Role][]content.Person) {
	for _, role := range content.Roles() {
		for i, name := range names(credits[role]) {
			id, kind := fmt.Sprint(relators[role], i+1), "contributor"
			switch role {
			case content.Publisher:
				p.dc("publisher", name)
				continue
			case content.Author:
				kind = "creator"
			}
			p.dc(kind, name, "id", id)
			p.meta("role", relators[role], "refines", "#"+id, "scheme", "marc:relators")
		}
	}
}

func names(people []content.Person) []string {
	list := make([]string, len(people))
	for i, person := range people {
		if list[i] = person.Name; list[i] == "" {
			list[i] = person.User
		}
	}
	return list
}

// text declares the prefix "dc" once, where simple reading systems expect it.
func (p packageDocument) text() string {
	const declaration = ` xmlns:dc="` + dcSpace + `"`
	return strings.NewReplacer(declaration, "", "<metadata>", "<metadata"+declaration+">").Replace(string(xmltree.Document(p.root)))
}

func (p packageDocument) addItem(id, href, mediaType string) *xmltree.Node {
	item := add(p.manifest, "item", "", "id", id, "href", href, "media-type", mediaType)
	item.Tail = "\n"
	return item
}
