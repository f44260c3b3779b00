package search

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
	"pressmark/internal/text/langtag"
)

// Count is how many hits have a value.
type Count struct {
	Value string
	Label string // a keyword as written, or an author's name
	Hits  int
}

// facets counts the facts of the hits. Spellings of one value count together,
// under the label that sorts first.
func facets(hits []hit, facts []fact) map[Key][]Count {
	counts, places := map[Key][]Count{}, map[fact]int{}
	eachFact(hits, len(facts), func(id int32, n int) {
		f := facts[id]
		bare := fact{Key: f.Key, Value: f.Value}
		i, seen := places[bare]
		if !seen {
			i = len(counts[f.Key])
			places[bare], counts[f.Key] = i, append(counts[f.Key], Count{Value: f.Value, Label: f.Label})
		}
		count := &counts[f.Key][i]
		count.Label, count.Hits = min(count.Label, f.Label), count.Hits+n
	})
	return counts
}

// eachFact counts in an array, unless that would be mostly empty.
func eachFact(hits []hit, facts int, visit func(id int32, n int)) {
	if len(hits) < facts/100 {
		sparse := map[int32]int{}
		for _, h := range hits {
			for _, id := range h.facts {
				sparse[id]++
			}
			for _, id := range h.inherited {
				sparse[id]++
			}
		}
		for id, n := range sparse {
			visit(id, n)
		}
		return
	}
	dense := make([]int32, facts)
	for _, h := range hits {
		for _, id := range h.facts {
			dense[id]++
		}
		for _, id := range h.inherited {
			dense[id]++
		}
	}
	for id, n := range dense {
		if n > 0 {
			visit(int32(id), int(n))
		}
	}
}

// Authors lists the authors of all works in a scope.
func (r *Reader) Authors(ctx context.Context, scope access.Scope) ([]Count, error) {
	c, err := r.freshCache(ctx)
	if err != nil {
		return nil, err
	}
	hits, err := r.all(ctx, c, Query{Scope: scope})
	return facets(hits, c.knownFacts())[AuthorID], err
}

// Facets counts the hits of rankings from one call of Rank.
func Facets(rankings ...Ranking) map[Key][]Count {
	var hits []hit
	var facts []fact
	for _, k := range rankings {
		hits, facts = append(hits, k.hits...), k.facts
	}
	return facets(hits, facts)
}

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

// BaseLanguage counts languages without their regions and scripts. No query's text can name it.
const BaseLanguage Key = "baseLanguage"

func baseLanguage(tag string) string {
	code, _, _ := strings.Cut(cmp.Or(langtag.Read(tag), tag), "-")
	return strings.ToLower(code)
}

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

// fact is a value by which works are filtered and counted, such as a subject.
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
	add(BaseLanguage, baseLanguage(v.Metadata.Language), "")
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
