package queries

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/catalog"
	"pressmark/projections/dictionaries"
	"pressmark/projections/library"
	"pressmark/projections/periodicals"
	"pressmark/projections/search"
	"pressmark/readapi/wire"
)

// findKinds are the kinds of hit, in the order in which they are interleaved.
var findKinds = []string{"book", "page", "constituent", "article", "record", "item", "dictionary"}

// FindKinds lists the kinds of hit.
func FindKinds() []string { return slices.Clone(findKinds) }

// CheckKinds refuses a kind that FindKinds does not list.
func CheckKinds(kinds ...string) error {
	for _, kind := range kinds {
		if !slices.Contains(findKinds, kind) {
			return fault.New(fault.Invalid, "There is no kind %.40q. The kinds are %s.", kind, strings.Join(findKinds, ", "))
		}
	}
	return nil
}

// Finder is the one search over books, pages, magazine constituents,
// dictionary articles, catalogue records and library items.
type Finder struct {
	Works        *search.Reader
	Periodicals  periodicals.Reader
	Dictionaries Dictionaries
	Records      catalog.Reader
	Library      library.Reader
	Volumes      Volumes
}

// Hit is one result.
type Hit struct {
	Kind    string `json:"kind"`
	Title   string `json:"title"`        // plain text
	In      string `json:"in,omitempty"` // the book, issue or dictionary that holds it
	URL     string `json:"url"`
	Snippet string `json:"snippet"`        // XHTML
	Page    int    `json:"page,omitempty"` // of a PDF or of scans, counted from 1
	// Passage is the page of the site that opens at the words, if the hit has such a place.
	Passage string `json:"passage,omitempty"`

	Work   ident.Ident      `json:"-"` // of a book, a page or a library title
	Placed search.Placement `json:"-"`
	Record record.ID        `json:"-"` // the resource that has the label
}

// Results is one page of hits.
type Results struct {
	Total int
	Hits  []Hit
	// Kinds counts every kind, also those that a filter leaves out.
	Kinds map[string]int
	// Facets counts the books and pages among the hits. Only FindFaceted fills it.
	Facets map[search.Key][]search.Count
}

// Find searches all that the caller may see. With kinds, it lists only hits of those.
func (f Finder) Find(ctx context.Context, caller access.Caller, text string, kinds []string, offset, limit int) (Results, error) {
	found, _, err := f.find(ctx, parseTerms(text, caller), kinds, offset, limit)
	return found, err
}

// find also returns the rankings of the books and pages, if it lists those.
func (f Finder) find(ctx context.Context, q findTerms, kinds []string, offset, limit int) (found Results, works []search.Ranking, err error) {
	err = f.Dictionaries.Visible(ctx, q.caller, func(visible []*dictionaries.Dictionary, _ bool) error {
		sets, err := f.resultSets(ctx, q, visible)
		if err != nil {
			return err
		}
		found, works = Results{Kinds: map[string]int{}}, nil
		for i, set := range sets {
			if set.total > 0 {
				found.Kinds[findKinds[i]] = set.total
			}
			if len(kinds) > 0 && !slices.Contains(kinds, findKinds[i]) {
				sets[i] = resultSet{}
			}
			if found.Total += sets[i].total; sets[i].ranking != nil {
				works = append(works, *sets[i].ranking)
			}
		}
		found.Hits, err = merge(ctx, sets, offset, limit)
		q.addPassages(found.Hits)
		return err
	})
	return found, works, err
}

// FacetedSearch is a search that facets can narrow.
type FacetedSearch struct {
	Text string
	Kind string // empty for all
	// Filters and Sorts leave only books and pages, as nothing else has their keys.
	Filters       []search.Filter
	Sorts         []search.Sort
	Offset, Limit int
}

// FindFaceted is Find with filters and facets for books and pages.
func (f Finder) FindFaceted(ctx context.Context, caller access.Caller, req FacetedSearch) (Results, error) {
	q := parseTerms(req.Text, caller)
	if len(req.Filters)+len(req.Sorts) > 0 {
		return f.findWorks(ctx, req, q)
	}
	found, works, err := f.find(ctx, q, strings.Fields(req.Kind), req.Offset, req.Limit)
	found.Facets = search.Facets(works...)
	return found, err
}

func ofKind(q search.Query, kind string) search.Query {
	if kind != "" {
		q.Filters = append(slices.Clip(q.Filters), search.Filter{Key: search.Type, Value: kind})
	}
	return q
}

func (f Finder) findWorks(ctx context.Context, req FacetedSearch, q findTerms) (Results, error) {
	works := q.forWorks()
	works.Filters, works.Sorts = req.Filters, req.Sorts
	unpaged := works
	works.Offset, works.Limit = req.Offset, req.Limit
	found, err := f.Works.Search(ctx, ofKind(works, req.Kind))
	all := found
	if err == nil && req.Kind != "" {
		all, err = f.Works.Search(ctx, unpaged)
	}
	results := Results{Total: found.Total, Hits: describeWorks(found.Items, q), Kinds: map[string]int{}, Facets: found.Facets}
	q.addPassages(results.Hits)
	for _, c := range all.Facets[search.Type] {
		results.Kinds[c.Value] = c.Hits
	}
	return results, err
}

const snippetWords = 30

var snippetMark = fulltext.Tag{Name: "mark", Ellipsis: true}

// findTerms is words and "quoted phrases", all of which a hit must have.
type findTerms struct {
	caller   access.Caller
	typed    string // without wildcards
	text     string // and without quotes
	patterns []fulltext.Pattern
	words    []string // folded
}

var (
	noWildcards = strings.NewReplacer("*", " ", "?", " ")
	noQuotes    = strings.NewReplacer(`"`, " ")
)

func parseTerms(text string, caller access.Caller) findTerms {
	typed := noWildcards.Replace(fulltext.StraightenQuotes(text))
	return findTerms{caller: caller, typed: typed, text: markup.Collapse(noQuotes.Replace(typed)), patterns: fulltext.Query(typed), words: wordsOf(text)}
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(fulltext.Fold(text), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
}

// isTitle reports whether a title is the query, but for case, accents and punctuation.
func (q findTerms) isTitle(title string) bool { return slices.Equal(q.words, wordsOf(title)) }

// hasAll reports whether a text has every word and phrase.
func (q findTerms) hasAll(text string, language fulltext.Language) bool {
	found := map[int]bool{}
	for match := range fulltext.NewMatcher(q.patterns...).Matches(text, language) {
		found[match.Pattern] = true
	}
	return len(found) == len(q.patterns)
}

// addPassages leads to the words of the hits that are in a text.
func (q findTerms) addPassages(hits []Hit) {
	for i, h := range hits {
		switch {
		case h.Placed.Page != uuid.Nil:
			hits[i].Passage = wire.AtWords(inBook(h.Placed), q.typed)
		case h.Kind == "page" || h.Kind == "constituent" || h.Page > 0:
			hits[i].Passage = wire.AtWords(h.URL, q.typed)
		}
	}
}

func inBook(p search.Placement) string { return "/contents/" + p.Book.String() + ":" + p.Page.String() }

// snippetOf quotes the first text that matches, else the first that is not empty.
func snippetOf(matcher *fulltext.Matcher, language fulltext.Language, texts ...string) (snippet string) {
	for _, text := range texts {
		quoted, found := matcher.Snippet(text, language, snippetWords, snippetMark)
		if found {
			return quoted
		}
		if snippet == "" {
			snippet = quoted
		}
	}
	return snippet
}

func (q findTerms) forWorks() search.Query {
	return search.Query{Terms: q.patterns, Mode: search.All, Scope: access.ScopeOf(q.caller), Mark: snippetMark, AsRead: true}
}
