package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// fieldWeights is the weight of an occurrence in each field.
var fieldWeights = [bakedField]float64{titleField: 1, aboutField: 0.4, bodyField: 0.2}

// occurrences counts a term in a field.
type occurrences struct {
	count int32
	exact bool
}

// value is from 1 to under 3, so that no body outranks a title. Near matches
// score so little that in all fields together they do not reach an exact one.
func (t occurrences) value() float64 {
	switch n := float64(t.count); {
	case n == 0:
		return 0
	case t.exact:
		return 3 * n / (n + 2)
	default:
		return 0.12 - 0.06/n
	}
}

// hit is a work that a query finds.
type hit struct {
	*work
	rank        float64
	snippetText textindex.ID // the body from which to take the snippet
	snippetPage *work        // whose body that is
	home        *work        // the book in which a page is read
	inherited   []int32      // the facts that a page has from its books
	views       int64
	exact       bool // its title is the query; set only by Rank
}

// score is what a query has found of one work so far.
type score struct {
	hit
	term         int32 // the last term that was found, from 1
	byField      [bakedField]occurrences
	snippetValue float32
	snippetTerm  int32
	found        int32 // how many terms
	stopWords    int32 // how many of them are stop words in its language
}

// scores is indexed by work id. It is reused, and cleared only where it was
// written, so that a rare word costs the same in an archive of any size.
type scores struct {
	byWork, byComposite []score
	touched             []int32
}

var scoresPool = sync.Pool{New: func() any { return new(scores) }}

func (s *scores) at(id int32) *score {
	if id < 0 {
		return &s.byComposite[-id]
	}
	return &s.byWork[id]
}

func (s *scores) release() {
	for _, id := range s.touched {
		*s.at(id) = score{}
	}
	s.touched = s.touched[:0]
	scoresPool.Put(s)
}

// match finds the works in scope that have the terms.
func (r *Reader) match(ctx context.Context, c *workCache, q Query, bodyOnly bool) ([]hit, error) {
	s, _ := scoresPool.Get().(*scores)
	defer s.release()
	var required []fulltext.Pattern
	for i, term := range q.Terms {
		texts, err := r.index.Find(ctx, term)
		if err == nil {
			err = r.include(ctx, c, texts)
		}
		if err != nil {
			return nil, err
		}
		found := s.count(c, q, int32(i+1), texts, bodyOnly)
		s.weigh(found, term)
		if q.Mode == All || (q.Mode == AllKnown && len(found) > 0) {
			required = append(required, term)
		}
	}
	return s.having(required), nil
}

// count adds up a term's occurrences by work and field, and lists those works.
func (s *scores) count(c *workCache, q Query, term int32, texts []textindex.Hit, bodyOnly bool) (found []int32) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	s.byWork, s.byComposite = growTo(s.byWork, len(c.works)), growTo(s.byComposite, len(c.composites))
	for _, text := range texts {
		if int(text.Text) >= len(c.backlinks) {
			break
		}
		for _, f := range c.backlinks[text.Text] {
			if (bodyOnly && !f.isBody()) || !c.counts(f, q) {
				continue
			}
			sc := s.at(f.work)
			if sc.work == nil {
				sc.work, s.touched = c.at(f.work), append(s.touched, f.work)
			}
			if sc.term != term {
				sc.term, sc.byField, found = term, [bakedField]occurrences{}, append(found, f.work)
			}
			sc.add(f, c.at(f.owner), text)
		}
	}
	return found
}

// add counts all that is in a book's pages as its body. The snippet's page is
// the best one for the first term found in any.
func (sc *score) add(f backlink, owner *work, text textindex.Hit) {
	t := &sc.byField[bodyField]
	if f.owner == f.work {
		t = &sc.byField[f.field]
	}
	t.count, t.exact = t.count+text.Count, t.exact || text.Exact
	value := float32(occurrences{text.Count, text.Exact}.value())
	if f.isBody() && (sc.snippetText == 0 || (sc.snippetTerm == sc.term && value > sc.snippetValue)) {
		sc.snippetText, sc.snippetPage, sc.snippetValue, sc.snippetTerm = text.Text, owner, value, sc.term
	}
}

func (f backlink) isBody() bool { return f.field == bodyField || f.field == bakedField }

func (s *scores) weigh(found []int32, term fulltext.Pattern) {
	for _, id := range found {
		sc := s.at(id)
		for f, t := range sc.byField {
			sc.rank += fieldWeights[f] * t.value()
		}
		if sc.found++; term.Filler(sc.language) {
			sc.stopWords++
		}
	}
}

// having lists the works that lack none of the required terms.
func (s *scores) having(required []fulltext.Pattern) []hit {
	hits := make([]hit, 0, len(s.touched))
	essentials := map[fulltext.Language]int{}
	for _, id := range s.touched {
		sc := s.at(id)
		if int(sc.found) < len(required) {
			needed, counted := essentials[sc.language]
			if !counted {
				needed = len(essential(required, sc.language))
				essentials[sc.language] = needed
			}
			if int(sc.found-sc.stopWords) < needed {
				continue
			}
		}
		sc.rank = math.Round(sc.rank*1e9) / 1e9 // or equal ranks could differ in their last bit
		hits = append(hits, sc.hit)
	}
	return hits
}

// essential is the terms that a text in some language must have: all but its
// stop words, unless there is nothing else.
func essential(terms []fulltext.Pattern, language fulltext.Language) []fulltext.Pattern {
	if kept := slices.DeleteFunc(slices.Clone(terms), func(p fulltext.Pattern) bool { return p.Filler(language) }); len(kept) > 0 {
		return kept
	}
	return terms
}

// fewHits is the most ids that a query lists. With more, it reads the whole table.
const fewHits = 2000

// hits finds the works that have the terms and pass the filters.
func (r *Reader) hits(ctx context.Context, c *workCache, q Query) (hits []hit, err error) {
	if len(q.Terms) == 0 {
		hits, err = r.all(ctx, c, q)
	} else {
		hits, err = r.match(ctx, c, q, false)
	}
	if err != nil {
		return nil, err
	}
	if q.AsRead {
		c.placeInBooks(hits, q.Scope)
	}
	for _, f := range q.Filters {
		if q.AsRead && f.Key == Language && !strings.ContainsAny(f.Value, "-_") {
			f = Filter{BaseLanguage, baseLanguage(f.Value)}
		}
		if slices.Contains(wholeKeys, f.Key) || f.Key == BaseLanguage {
			hits = withFact(hits, c.knownFacts(), newFact(f.Key, f.Value, ""))
		}
	}
	for _, f := range q.Filters {
		switch {
		case len(hits) == 0 || err != nil:
		case f.Key == Fulltext:
			hits, err = r.withBody(ctx, c, hits, Query{Terms: []fulltext.Pattern{fulltext.Phrase(f.Value)}, Mode: All, Scope: q.Scope, AsRead: q.AsRead})
		case slices.Contains(partKeys, f.Key):
			hits, err = r.withPart(ctx, hits, f)
		}
	}
	return hits, err
}

func withFact(hits []hit, facts []fact, wanted fact) []hit {
	isWanted := func(id int32) bool { return facts[id].same(wanted) }
	return slices.DeleteFunc(hits, func(h hit) bool {
		return !slices.ContainsFunc(h.facts, isWanted) && !slices.ContainsFunc(h.inherited, isWanted)
	})
}

func (r *Reader) withBody(ctx context.Context, c *workCache, hits []hit, q Query) ([]hit, error) {
	found, err := r.match(ctx, c, q, true)
	byID := projections.ByKey(found, func(h hit) int32 { return h.id })
	kept := hits[:0]
	for _, h := range hits {
		if body, has := byID[h.id]; has {
			h.rank, h.snippetText, h.snippetPage = h.rank+body.rank, cmp.Or(h.snippetText, body.snippetText), cmp.Or(h.snippetPage, body.snippetPage)
			kept = append(kept, h)
		}
	}
	return kept, err
}

func (r *Reader) withPart(ctx context.Context, hits []hit, f Filter) ([]hit, error) {
	query := `SELECT id FROM search.works WHERE strpos(folded[$1], $2) > 0`
	args := []any{slices.Index(partKeys, f.Key) + 1, foldLine(f.Value)}
	if len(hits) <= fewHits {
		query, args = query+` AND id = ANY($3)`, append(args, idsOf(hits))
	}
	var ids []int32
	if err := r.db.SelectContext(ctx, &ids, query, args...); err != nil {
		return nil, fmt.Errorf("filter by %s: %w", f.Key, err)
	}
	slices.Sort(ids)
	return slices.DeleteFunc(hits, func(h hit) bool {
		_, has := slices.BinarySearch(ids, h.row())
		return !has || h.id < 0 && (f.Key == Title || f.Key == Abstract) // a composite page has only the people of its book
	}), nil
}
