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
	p.edition(m, e.identifier())
	p.describe(m)
	p.credit(m.Credits)
	for i, name := range e.pageAuthors() {
		p.person("contributor", fmt.Sprint("ctb", i+1), "ctb", content.Person{Name: name})
	}
	for _, statement := range e.rights() {
		p.dc("rights", statement)
	}
	p.dc("source", e.address(e.Work.Ident()))
	if m.Parent != nil {
		p.meta("schema:isBasedOn", e.address(m.Parent.Ident))
	}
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
	if strings.TrimSpace(value) != "" {
		add(p.metadata, "meta", value, append(attributes, "property", property)...).Tail = "\n"
	}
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

// edition writes the statements that content.Edition names.
func (p packageDocument) edition(m content.Metadata, identifier string) {
	edition := m.Edition
	p.dc("publisher", edition.Publisher)
	date := string(edition.Issued)
	if created := m.Created.UTC(); !created.IsZero() && (date == "" || date == created.Format(time.DateOnly)) {
		date = created.Format(time.RFC3339)
	}
	p.dc("date", date)
	p.meta("dcterms:issued", string(edition.Issued))
	var identifiers []string
	for _, isbn := range edition.ISBNs {
		identifiers = append(identifiers, "urn:isbn:"+isbn)
	}
	if edition.DOI != "" {
		identifiers = append(identifiers, "urn:doi:"+edition.DOI)
	}
	for _, other := range identifiers {
		if other != identifier {
			p.dc("identifier", other)
		}
	}
	if edition.Series.Name != "" {
		p.meta("belongs-to-collection", edition.Series.Name, "id", "series")
		p.meta("collection-type", "series", "refines", "#series")
		p.meta("group-position", edition.Series.Position, "refines", "#series")
	}
}

func (p packageDocument) credit(credits map[content.Role][]content.Person) {
	for _, line := range creditLines {
		kind := "contributor"
		if line.role == content.Author {
			kind = "creator"
		}
		for i, person := range credits[line.role] {
			p.person(kind, fmt.Sprint(line.relator, i+1), line.relator, person)
		}
	}
}

func (p packageDocument) person(kind, id, relator string, person content.Person) {
	p.dc(kind, person.Label(), "id", id)
	p.meta("role", relator, "refines", "#"+id, "scheme", "marc:relators")
	p.meta("dcterms:identifier", person.ORCIDURL(), "refines", "#"+id)
}

// describePage gives an item of the manifest its own credit.
func (e *exporter) describePage(p packageDocument, item string, page content.Published) {
	refine := func(property, value string) { p.meta(property, value, "refines", "#"+item) }
	m := page.Metadata
	for _, name := range names(m.Credits[content.Author]) {
		refine("dcterms:creator", name)
	}
	for _, name := range names(m.Credits[content.CopyrightHolder]) {
		refine("dcterms:rightsHolder", name)
	}
	refine("dcterms:license", e.licenseAddress(m.License))
	refine("dcterms:source", e.address(page.Ident()))
	if m.Parent != nil {
		refine("schema:isBasedOn", e.address(m.Parent.Ident))
	}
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
