package periodicals

import (
	"cmp"
	"context"
	"image"
	"maps"
	"slices"
	"strings"

	"github.com/lib/pq"

	"pressmark/internal/format/tei"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// Hit is a place in an issue where a search matches.
type Hit struct {
	Page                 int // from 1
	Before, Match, After string
	Marks                []Mark // at least one
	Start                int    // of Match, in bytes of the page's text
}

// Mark is a word of a hit on the page. Without zones its box is the whole page.
type Mark struct {
	Text string
	Box  image.Rectangle
}

type pageText struct {
	number int
	tei.PageText
	matches []fulltext.Match
}

func (r Reader) pageTexts(ctx context.Context, issue Work) ([]pageText, error) {
	return projections.Select(ctx, r.DB, func(p *pageText) []any { return []any{&p.number, &p.Text} },
		`SELECT page, text FROM periodicals.page_texts WHERE work = $1 ORDER BY page`, issue.UUID)
}

// Search finds words in an issue, in the order of its pages. Unquoted words
// are tried as a phrase first, and one by one only if that finds nothing.
func (r Reader) Search(ctx context.Context, issue Work, query string) ([]Hit, error) {
	texts, err := r.pageTexts(ctx, issue)
	if err != nil {
		return nil, err
	}
	var matched []pageText
	if !strings.ContainsAny(fulltext.StraightenQuotes(query), `"*`) {
		matched = ParseQuery(`"` + query + `"`).matchIn(texts)
	}
	if len(matched) == 0 {
		matched = ParseQuery(query).matchIn(texts)
	}
	if len(matched) == 0 {
		return nil, nil
	}
	return r.locate(ctx, issue, matched)
}

func (q Query) matchIn(pages []pageText) (matched []pageText) {
	matcher := q.matcher(projections.Map(pages, func(p pageText) string { return p.Text }))
	for _, page := range pages {
		if page.matches = dropNested(slices.Collect(matcher.Matches(page.Text, unstemmed))); len(page.matches) > 0 {
			matched = append(matched, page)
		}
	}
	return matched
}

// dropNested drops each match that lies within an earlier or longer one.
func dropNested(matches []fulltext.Match) []fulltext.Match {
	slices.SortFunc(matches, func(a, b fulltext.Match) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	end := 0
	return slices.DeleteFunc(matches, func(m fulltext.Match) bool {
		inside := m.End <= end
		end = max(end, m.End)
		return inside
	})
}

// locate reads the zones only of the pages that match, as they are much larger than the text.
func (r Reader) locate(ctx context.Context, issue Work, matched []pageText) (hits []Hit, err error) {
	numbers := projections.Map(matched, func(p pageText) int64 { return int64(p.number) })
	type zonedPage struct {
		pageText
		layout Page
	}
	fields := func(p *zonedPage) []any {
		return []any{&p.number, projections.Into(&p.Words), projections.Into(&p.Lines), projections.Into(&p.layout)}
	}
	zoned, err := projections.Select(ctx, r.DB, fields, `
		SELECT t.page, t.words, t.lines, layout.value FROM periodicals.editions e
		CROSS JOIN json_array_elements(e.pages) WITH ORDINALITY AS layout
		JOIN periodicals.page_texts t ON t.work = e.work AND t.page = layout.ordinality
		WHERE e.work = $1 AND t.page = ANY($2)`, issue.UUID, pq.Array(numbers))
	byNumber := projections.ByKey(zoned, func(p zonedPage) int { return p.number })
	for _, page := range matched {
		if zones, found := byNumber[page.number]; found {
			page.Words, page.Lines = zones.Words, zones.Lines
			hits = append(hits, page.hits(zones.layout)...)
		}
	}
	return hits, err
}

func (p pageText) hits(layout Page) []Hit {
	hits := make([]Hit, len(p.matches))
	for i, m := range p.matches {
		hit := Hit{Page: p.number, Before: before(p.Text[:m.Start]), Match: p.Text[m.Start:m.End], After: after(p.Text[m.End:])}
		for _, span := range p.Covering(m.Start, m.End) {
			if box := layout.pixels(span.Box()); !box.Empty() {
				hit.Marks = append(hit.Marks, Mark{p.Text[max(span.Start(), m.Start):min(span.End(), m.End)], box})
			}
		}
		if len(hit.Marks) == 0 {
			hit.Marks = []Mark{{hit.Match, image.Rectangle{Max: layout.Size}}}
		}
		hits[i] = hit
		hits[i].Start = m.Start
	}
	return hits
}

// contextBytes is about how much is quoted on each side of a hit.
const contextBytes = 60

func before(text string) string {
	if len(text) > contextBytes {
		text = text[len(text)-contextBytes:]
		text = text[strings.IndexAny(text, " \n")+1:]
	}
	return quote(text)
}

func after(text string) string {
	if len(text) > contextBytes {
		if text = text[:contextBytes]; strings.LastIndexAny(text, " \n") > 0 {
			text = text[:strings.LastIndexAny(text, " \n")]
		}
	}
	return quote(text)
}

func quote(text string) string { return strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\n", " ") }

// Term is a word of an issue, in lower case, and how often it occurs.
type Term struct {
	Word  string
	Count int
}

// Complete lists the words of an issue that start with prefix, in alphabetical order.
func (r Reader) Complete(ctx context.Context, issue Work, prefix string) ([]Term, error) {
	texts, err := r.pageTexts(ctx, issue)
	var q Query
	q.addWord(prefix + "*")
	terms := map[string]Term{}
	for _, page := range q.matchIn(texts) {
		for _, m := range page.matches {
			word := strings.ToLower(page.Text[m.Start:m.End])
			folded := fulltext.Fold(word)
			terms[folded] = Term{cmp.Or(terms[folded].Word, word), terms[folded].Count + 1}
		}
	}
	var sorted []Term
	for _, folded := range slices.Sorted(maps.Keys(terms)) {
		sorted = append(sorted, terms[folded])
	}
	return sorted, err
}
