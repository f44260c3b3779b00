package search

import (
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
)

// Key is something by which works are filtered.
type Key string

// The keys that match a whole value.
const (
	Type        Key = "type" // a content.Kind
	Subject     Key = "subject"
	Keyword     Key = "keyword"
	AuthorID    Key = "authorID"
	SubmitterID Key = "submitterID"
	Language    Key = "language"
	PubYear     Key = "pubYear"
)

// The keys that match a part of a field, whatever its case and accents.
const (
	Title      Key = "title"
	Abstract   Key = "abstract"
	Author     Key = "author"
	Editor     Key = "editor"
	Translator Key = "translator"
	Maintainer Key = "maintainer"
	Licensor   Key = "licensor"
)

// Fulltext matches a word or phrase in the body alone.
const Fulltext Key = "fulltext"

var (
	wholeKeys = []Key{Type, Subject, Keyword, AuthorID, SubmitterID, Language, PubYear}
	// partKeys is in the order of foldedFields.
	partKeys = []Key{Title, Abstract, Author, Editor, Translator, Maintainer, Licensor}
)

// Known reports whether works can be filtered by the key.
func (k Key) Known() bool {
	return k == Fulltext || slices.Contains(wholeKeys, k) || slices.Contains(partKeys, k)
}

// fact is a whole value that a work has.
type fact struct {
	Key   Key    `json:"k"`
	Value string `json:"v"`
	Label string `json:"l,omitempty"` // a keyword as written, or an author's name
}

func newFact(key Key, value, label string) fact {
	if key == Keyword || key == Language {
		value = fulltext.Fold(value)
	}
	return fact{key, value, label}
}

func (f fact) same(other fact) bool { return f.Key == other.Key && f.Value == other.Value }

func factsOf(v content.Published) (facts []fact) {
	seen := map[fact]bool{}
	add := func(key Key, value, label string) {
		if bare := newFact(key, value, ""); value != "" && !seen[bare] {
			seen[bare], facts = true, append(facts, newFact(key, value, label))
		}
	}
	add(Type, string(v.Kind), "")
	add(PubYear, strconv.Itoa(v.Revised.UTC().Year()), "")
	add(Language, v.Metadata.Language, "")
	add(SubmitterID, v.Submitter.ID(), "")
	for _, subject := range v.Metadata.Subjects {
		add(Subject, subject, "")
	}
	for _, keyword := range v.Metadata.Keywords {
		add(Keyword, keyword, keyword)
	}
	for _, author := range v.Metadata.Credits[content.Author] {
		add(AuthorID, author.ID(), author.Name)
	}
	return facts
}

func foldedFields(v content.Published) []string {
	fields := []string{foldLine(v.Metadata.Title), foldLine(markup.Text(v.Metadata.Summary))}
	for _, role := range []content.Role{content.Author, content.Editor, content.Translator, content.Publisher, content.CopyrightHolder} {
		var names []string
		for _, person := range v.Metadata.Credits[role] {
			first, surname := person.SplitName()
			names = append(names, foldLine(person.Name), foldLine(first+" "+surname))
			if role != content.Author { // only authors have a key for their ids
				names = append(names, foldLine(person.User))
			}
		}
		fields = append(fields, strings.Join(slices.Compact(names), "\n"))
	}
	return fields
}

func foldLine(text string) string { return strings.Join(strings.Fields(fulltext.Fold(text)), " ") }
