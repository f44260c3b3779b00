package public

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/readapi/wire"
)

type citation struct {
	Text, BibTeX string
	// Tags are the meta elements that reference managers and Google Scholar read.
	Tags []metaTag
}

type metaTag struct{ Name, Content string }

// cited is a version of a work, or a part of it that has its own authors.
type cited struct {
	content.Published
	authors       []content.Person
	part, address string
	// A work that does not state its publisher or year takes the site and the year of the version.
	publisher, year string
}

func (s *Site) cite(r *http.Request, v content.Published, own content.Metadata, part, path string) citation {
	edition := v.Metadata.Edition
	c := cited{
		Published: v, authors: own.Credits[content.Author], part: part, address: s.Renderer.Site.ReaderURL(r, path),
		publisher: cmp.Or(edition.Publisher, s.Renderer.Name), year: cmp.Or(edition.Issued.Year(), strconv.Itoa(v.Revised.UTC().Year())),
	}
	return citation{c.text(), c.bibTeX(), c.tags()}
}

func (c cited) text() string {
	edition, title := c.Metadata.Edition, c.Metadata.Title
	if c.part != "" {
		title = "“" + c.part + "”, in " + title
	}
	return joinNonEmpty(". ", strings.TrimSuffix(strings.Join(names(c.authors), "; "), "."), title+", version "+c.Version.String(),
		joinNonEmpty(" ", edition.Series.Name, edition.Series.Position), c.publisher+", "+c.year, edition.DOIURL(), c.address)
}

var (
	forTeX = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "~", `\~{}`, "^", `\^{}`)
	// verbatim is for the fields that BibTeX takes as they are, where only a brace can do harm.
	verbatim = strings.NewReplacer("{", "%7B", "}", "%7D", `\`, "%5C")
)

func (c cited) bibTeX() string {
	edition := c.Metadata.Edition
	entry := "@book{" + wire.RootSlug(c.Metadata.Title) + "-" + c.year
	add := func(escapes *strings.Replacer, name, value string) {
		if value != "" {
			entry += ",\n  " + name + " = {" + escapes.Replace(value) + "}"
		}
	}
	add(forTeX, "author", strings.Join(names(c.authors), " and "))
	add(forTeX, "editor", strings.Join(names(c.Metadata.Credits[content.Editor]), " and "))
	add(forTeX, "title", c.Metadata.Title)
	add(forTeX, "version", c.Version.String())
	add(forTeX, "series", edition.Series.Name)
	add(forTeX, "number", edition.Series.Position)
	add(forTeX, "publisher", c.publisher)
	add(forTeX, "year", c.year)
	add(forTeX, "isbn", strings.Join(edition.ISBNs, ", "))
	add(verbatim, "doi", edition.DOI)
	add(verbatim, "url", c.address)
	return entry + "\n}"
}

func (c cited) tags() (tags []metaTag) {
	edition := c.Metadata.Edition
	add := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				tags = append(tags, metaTag{"citation_" + name, value})
			}
		}
	}
	add("title", cmp.Or(c.part, c.Metadata.Title))
	if c.part != "" {
		add("inbook_title", c.Metadata.Title)
	} else {
		add("doi", edition.DOI) // it names the book, and none of its parts
	}
	for _, author := range c.authors {
		add("author", author.Label())
		add("author_orcid", author.ORCIDURL())
	}
	add("editor", names(c.Metadata.Credits[content.Editor])...)
	add("publisher", c.publisher)
	add("publication_date", strings.ReplaceAll(cmp.Or(string(edition.Issued), c.year), "-", "/"))
	add("isbn", edition.ISBNs...)
	add("series_title", edition.Series.Name)
	add("language", c.Metadata.Language)
	return tags
}
