package library

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/library"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
	"pressmark/projections/archive"
	"pressmark/projections/search"
)

const snippetWords = 30

// weights are so far apart that no field outranks the one before it.
var weights = [...]float64{titleField: 1, aboutField: 0.4, bodyField: 0.1}

var inScope = projections.InScope("standing", 2)

// usesIn has, for each text index, the query that maps its texts to titles.
var usesIn = map[string]string{
	name: `
		SELECT u.item, u.work, u.field, u.text FROM ` + titles + `JOIN library.uses u ON u.item = i.id
		WHERE u.text = ANY($1) AND (u.field < $4 OR ` + inScope + `) AND NOT ` + archive.IsWithdrawn("u.work", "u.version"),
	search.Name: `
		SELECT p.item, p.page, $4::integer, u.text FROM ` + titles + `JOIN library.pages p ON p.item = i.id
		JOIN search.uses u ON (u.uuid, u.version) = (p.page, p.version)
		WHERE u.text = ANY($1) AND ` + inScope + ` AND NOT ` + archive.IsWithdrawn("p.page", "p.version"),
}

// occurrence is a text of a title that has a word.
type occurrence struct {
	item  int64
	work  uuid.UUID
	field field
	index string
	textindex.Hit
}

func (p occurrence) score() float64 {
	score := weights[p.field] * (2 - 1/float64(p.Count))
	if !p.Exact {
		return score / 20
	}
	return score
}

type match struct {
	relevance   float64
	snippetFrom occurrence // the best outside the title, if there is one
}

// matches are the titles that have all patterns, by id.
type matches struct {
	patterns []fulltext.Pattern
	byItem   map[int64]match
}

func (r Reader) match(ctx context.Context, q Query) (matches, error) {
	m := matches{patterns: fulltext.Query(cmp.Or(library.ISBN(q.Words), q.Words))}
	for n, pattern := range m.patterns {
		occurrences, err := r.occurrences(ctx, pattern, q)
		if err != nil {
			return m, err
		}
		if m.narrow(occurrences, n == 0); len(m.byItem) == 0 {
			break
		}
	}
	return m, nil
}

// narrow keeps the titles that have one more pattern, and adds the score of its best occurrence.
func (m *matches) narrow(occurrences []occurrence, first bool) {
	slices.SortFunc(occurrences, func(a, b occurrence) int {
		return cmp.Or(cmp.Compare(b.score(), a.score()), cmp.Compare(a.Text, b.Text))
	})
	next := map[int64]match{}
	for _, p := range occurrences {
		found, counted := next[p.item]
		if !counted {
			var had bool
			if found, had = m.byItem[p.item]; !had && !first {
				continue
			}
			found.relevance += p.score()
		}
		if found.snippetFrom.Text == 0 && p.field != titleField {
			found.snippetFrom = p
		}
		next[p.item] = found
	}
	m.byItem = next
}

func (r Reader) occurrences(ctx context.Context, pattern fulltext.Pattern, q Query) (all []occurrence, err error) {
	for index, query := range usesIn {
		if q.noBooks && index == search.Name {
			continue
		}
		hits, err := textindex.Reader{DB: r.DB, Model: index}.Find(ctx, pattern)
		if err != nil {
			return nil, err
		}
		byText := projections.ByKey(hits, func(h textindex.Hit) textindex.ID { return h.Text })
		occurrences, err := projections.Select(ctx, r.DB, func(p *occurrence) []any { return []any{&p.item, &p.work, &p.field, &p.Text} },
			query+` AND NOT ($5 AND i.kind = 'book')`, pq.Array(slices.Collect(maps.Keys(byText))), q.Scope.AllRestricted, q.Scope.User, bodyField, q.noBooks)
		if err != nil {
			return nil, err
		}
		for _, p := range occurrences {
			p.index, p.Hit = index, byText[p.Text]
			all = append(all, p)
		}
	}
	return all, nil
}

func (m matches) ranked() []int64 {
	return slices.SortedFunc(maps.Keys(m.byItem), func(a, b int64) int {
		return cmp.Or(cmp.Compare(m.byItem[b].relevance, m.byItem[a].relevance), cmp.Compare(a, b))
	})
}

// addSnippets gives the items of a search their relevance and snippet.
func (r Reader) addSnippets(ctx context.Context, m matches, items []Item) error {
	if len(m.patterns) == 0 {
		return nil
	}
	matcher, mark := fulltext.NewMatcher(m.patterns...), fulltext.Tag{Name: "mark", Ellipsis: true}
	for i := range items {
		item, found := &items[i], m.byItem[items[i].ID]
		item.Relevance = math.Round(found.relevance*1000) / 1000
		item.Snippet, _ = matcher.Snippet(cmp.Or(item.Abstract, item.Title), fulltext.LanguageOf(item.Language), snippetWords, mark)
		if found.snippetFrom.Text == 0 {
			continue
		}
		err := textindex.Reader{DB: r.DB, Model: found.snippetFrom.index}.Read(ctx, []textindex.ID{found.snippetFrom.Text}, func(t textindex.Text) {
			if from := found.snippetFrom; from.field == bodyField && slices.ContainsFunc(item.Files, func(f File) bool { return f.Readable == from.work }) {
				item.In, item.Page = from.work, 1+strings.Count(t.Content[:matcher.Best(t.Content, t.Language, snippetWords)], library.PageBreak)
				t.Content = strings.Split(t.Content, library.PageBreak)[item.Page-1]
			}
			item.Snippet, _ = matcher.Snippet(t.Content, t.Language, snippetWords, mark)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
