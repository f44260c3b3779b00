// Package citation describes what a page shows: as a reference for people, as a file for
// reference managers, and in the page's head for search engines and link previews.
package citation

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"pressmark/domain/content"
)

// Kind is what a thing is called in each vocabulary. What has no name in CSL is described, but not cited.
type Kind struct{ schema, container, csl, ris, bibTeX string }

// The kinds.
var (
	Book       = Kind{"Book", "", "book", "BOOK", "book"}
	Chapter    = Kind{"Chapter", "Book", "chapter", "CHAP", "incollection"}
	Entry      = Kind{"Article", "Book", "entry-dictionary", "DICT", "incollection"}
	Periodical = Kind{"Periodical", "", "periodical", "JFULL", "misc"}
	Issue      = Kind{"PublicationIssue", "Periodical", "periodical", "JFULL", "misc"}
	Article    = Kind{"Article", "Periodical", "article-magazine", "MGZN", "article"}
	Document   = Kind{"CreativeWork", "", "document", "GEN", "misc"}
	Person     = Kind{schema: "Person"}
	Series     = Kind{schema: "BookSeries"}
	Place      = Kind{schema: "Place"}
	Thing      = Kind{schema: "Thing"}
)

// Subject is what a page shows. Its addresses are absolute.
type Subject struct {
	Kind  Kind
	Title string
	// Container is the title of the book or the magazine that this is a part of. Edition then describes that.
	Container                     string
	Authors, Editors, Translators []content.Person
	Edition                       content.Edition
	Place, Version                string
	Volume, Number                string
	FirstPage, LastPage           string
	Language, Summary             string
	Keywords                      []string
	License                       string
	// URL is the address to cite, and Canonical the one for search engines if that is another.
	URL, Canonical string
	Image, PDF     string
	// SameAs identifies a person elsewhere.
	SameAs string
	// Path is the page's own, below which its files are offered.
	Path string
}

// Citable reports whether the subject is a publication.
func (s Subject) Citable() bool { return s.Kind.csl != "" }

func (s Subject) isPart() bool { return s.Kind.container != "" }

// ownDOI is empty for a part, as a DOI names the whole.
func (s Subject) ownDOI() string {
	if s.isPart() {
		return ""
	}
	return s.Edition.DOI
}

func (s Subject) pages(dash string) string {
	if s.LastPage == s.FirstPage {
		return s.FirstPage
	}
	return joined(dash, s.FirstPage, s.LastPage)
}

// Text is the reference in words.
func (s Subject) Text() string {
	title := s.Title
	if s.isPart() && s.Kind != Issue {
		title = "“" + s.Title + "”, in " + s.Container
	} else if s.Kind == Issue {
		title = s.Container
	}
	title = joined(", ", title, labelled("version ", s.Version), labelled("vol. ", s.Volume), labelled("no. ", s.Number), labelled("p. ", s.pages("–")))
	people := cmp.Or(strings.Join(labels(s.Authors), "; "), labelled("Edited by ", strings.Join(labels(s.Editors), "; ")))
	return joined(". ", strings.TrimSuffix(people, "."), title, joined(" ", s.Edition.Series.Name, s.Edition.Series.Position),
		joined(", ", joined(": ", s.Place, s.Edition.Publisher), s.Edition.Issued.Year()), s.Edition.DOIURL(), s.URL)
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}

func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func labels(people []content.Person) []string {
	list := make([]string, len(people))
	for i, person := range people {
		list[i] = person.Label()
	}
	return list
}

var (
	bodies = regexp.MustCompile(`(?i)\b(and|association|college|committee|contributors|council|department|developers|foundation|group|inc|` +
		`institute|library|ltd|ministry|of|organi[sz]ation|press|project|society|team|the|university)\b|&`)
	particles = regexp.MustCompile(` ((van|von|de|der|den|del|della|di|da|du|la|le|ten|ter|bin|al) )+\S+$`)
)

func isBody(p content.Person) bool { return p.ORCID == "" && bodies.MatchString(p.Label()) }

// split guesses the parts of a name. That of a body, or of one word, has no given names.
func split(p content.Person) (given, family string) {
	if p.Name = p.Label(); isBody(p) || !strings.Contains(p.Name, " ") {
		return "", p.Name
	}
	if at := particles.FindStringIndex(p.Name); at != nil && !strings.Contains(p.Name, ",") {
		return p.Name[:at[0]], p.Name[at[0]+1:]
	}
	return p.SplitName()
}
