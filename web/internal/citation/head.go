package citation

import (
	"cmp"
	"strings"

	"pressmark/domain/content"
)

// Tag is a meta element.
type Tag struct{ Name, Content string }

type tags []Tag

func (t *tags) add(name string, values ...string) {
	for _, value := range values {
		if value != "" {
			*t = append(*t, Tag{name, value})
		}
	}
}

// Address is the canonical one.
func (s Subject) Address() string { return cmp.Or(s.Canonical, s.URL) }

// Description is the start of the summary, or else says what the subject is.
func (s Subject) Description() string {
	const longest = 300
	text := strings.Join(strings.Fields(s.Summary), " ")
	if text == "" {
		text = joined(", ", s.Title, labelled("in ", s.Container), labelled("by ", strings.Join(labels(s.Authors), "; ")), s.Edition.Publisher, s.Edition.Issued.Year())
	}
	if letters := []rune(text); len(letters) > longest {
		text = string(letters[:longest])
		if space := strings.LastIndexByte(text, ' '); space > len(text)/2 {
			text = text[:space]
		}
		text += "…"
	}
	return text
}

// Highwire lists the tags that reference managers and Google Scholar read.
func (s Subject) Highwire() []Tag {
	if !s.Citable() {
		return nil
	}
	var t tags
	t.add("citation_title", s.Title)
	t.add(map[string]string{"Book": "citation_inbook_title", "Periodical": "citation_journal_title"}[s.Kind.container], s.Container)
	for _, author := range s.Authors {
		t.add("citation_author", author.Label())
		t.add("citation_author_orcid", author.ORCIDURL())
	}
	t.add("citation_editor", labels(s.Editors)...)
	t.add("citation_isbn", s.Edition.ISBNs...)
	for _, tag := range [][2]string{
		{"publisher", s.Edition.Publisher}, {"publication_date", strings.ReplaceAll(string(s.Edition.Issued), "-", "/")}, {"doi", s.ownDOI()},
		{"series_title", s.Edition.Series.Name}, {"volume", s.Volume}, {"issue", s.Number}, {"firstpage", s.FirstPage}, {"lastpage", s.LastPage},
		{"language", s.Language}, {"keywords", strings.Join(s.Keywords, "; ")}, {"public_url", s.URL}, {"pdf_url", s.PDF},
	} {
		t.add("citation_"+tag[0], tag[1])
	}
	return t
}

// OpenGraph lists the properties from which a link's preview is made. By og:type Zotero also tells a book that has no ISBN.
func (s Subject) OpenGraph() []Tag {
	var t tags
	t.add("og:type", cmp.Or(map[Kind]string{Book: "book", Chapter: "article", Entry: "article", Article: "article", Person: "profile"}[s.Kind], "website"))
	t.add("og:title", s.Title)
	t.add("og:description", s.Description())
	t.add("og:url", s.Address())
	t.add("og:image", s.Image)
	if s.Kind == Book {
		t.add("book:isbn", s.Edition.ISBNs...)
		t.add("book:release_date", string(s.Edition.Issued))
	}
	return t
}

// JSONLD describes the subject in the terms of schema.org.
func (s Subject) JSONLD() any {
	o := object{}.with("@context", "https://schema.org", "@type", s.Kind.schema, "name", s.Title, "description", s.Description(),
		"url", s.Address(), "image", s.Image, "sameAs", s.SameAs)
	if !s.Citable() {
		return o
	}
	o.with("inLanguage", s.Language, "license", s.License, "version", s.Version, "keywords", strings.Join(s.Keywords, ", "),
		"datePublished", string(s.Edition.Issued), "pageStart", s.FirstPage, "pageEnd", s.LastPage).
		withPeople("author", s.Authors, agent).withPeople("translator", s.Translators, agent)
	whole := o
	if s.isPart() {
		whole = object{}.with("@type", s.Kind.container, "name", s.Container)
		o["isPartOf"] = s.within(o, whole)
	}
	s.describeEdition(whole.withPeople("editor", s.Editors, agent))
	if publisher, stated := whole["publisher"]; stated {
		o["publisher"] = publisher
	}
	return o
}

// within puts the issue and the volume between a part and its magazine.
func (s Subject) within(part, whole object) object {
	if s.Volume != "" {
		whole = object{"@type": "PublicationVolume", "volumeNumber": s.Volume, "isPartOf": whole}
	}
	switch s.Kind {
	case Issue:
		part.with("issueNumber", s.Number)
	case Article:
		whole = object{"@type": "PublicationIssue", "isPartOf": whole}.with("issueNumber", s.Number, "datePublished", string(s.Edition.Issued))
	}
	return whole
}

func (s Subject) describeEdition(o object) {
	e := s.Edition
	if e.Publisher != "" {
		o["publisher"] = object{"@type": "Organization", "name": e.Publisher}
	}
	if len(e.ISBNs) == 1 {
		o["isbn"] = e.ISBNs[0]
	} else if len(e.ISBNs) > 1 {
		o["isbn"] = e.ISBNs
	}
	if e.DOI != "" {
		o["sameAs"], o["identifier"] = e.DOIURL(), object{"@type": "PropertyValue", "propertyID": "DOI", "value": e.DOI}
	}
	if e.Series.Name != "" {
		o.with("position", e.Series.Position)["isPartOf"] = object{"@type": "BookSeries", "name": e.Series.Name}
	}
}

func agent(p content.Person) object {
	if isBody(p) {
		return object{"@type": "Organization", "name": p.Label()}
	}
	return object{"@type": "Person", "name": p.Label()}.with("sameAs", p.ORCIDURL())
}
