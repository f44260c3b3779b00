package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"pressmark/domain/access"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
)

// fieldWeights is what one occurrence is worth.
var fieldWeights = [bakedField]float64{titleField: 1, aboutField: 0.4, bodyField: 0.2}

// tally is the occurrences of a term in a field.
type tally struct {
	count int32
	exact bool
}

// worth is from 1 to under 3, so that no body outranks a title. Near matches are
// worth so little that in all fields together they do not reach an exact one.
func (t tally) worth() float64 {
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
	rank  float64
	quote textindex.ID // the body that shows best why
	views int64
	exact bool // its title is the query; set only by Rank
}

// score is what a query has found of one work so far.
type score struct {
	hit
	term       int32 // the last term that was found, from 1
	tallies    [bakedField]tally
	quoteWorth float32
	quoteTerm  int32
	found      int32 // how many terms
	excused    int32 // how many of them are fillers in its language
}

// scores is indexed by work id. It is reused, and cleared only where it was
// written, so that a rare word costs the same in an archive of any size.
type scores struct {
	byWork  []score
	touched []int32
}

var spareScores = sync.Pool{New: func() any { return new(scores) }}

func (s *scores) release() {
	for _, id := range s.touched {
		s.byWork[id] = score{}
	}
	s.touched = s.touched[:0]
	spareScores.Put(s)
}

// match finds the works in scope that have the terms.
func (r *Reader) match(ctx context.Context, c *catalog, q Query, bodyOnly bool) ([]hit, error) {
	s, _ := spareScores.Get().(*scores)
	defer s.release()
	var required []fulltext.Pattern
	for i, term := range q.Terms {
		texts, err := r.index.Find(ctx, term)
		if err != nil {
			return nil, err
		}
		found := s.count(c, q.Scope, int32(i+1), texts, bodyOnly)
		s.weigh(found, term)
		if q.Mode == All || (q.Mode == AllKnown && len(found) > 0) {
			required = append(required, term)
		}
	}
	return s.having(required), nil
}

// count adds up a term's occurrences by work and field, and lists those works.
func (s *scores) count(c *catalog, scope access.Scope, term int32, texts []textindex.Hit, bodyOnly bool) (found []int32) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	s.byWork = reaching(s.byWork, len(c.works))
	for _, text := range texts {
		if int(text.Text) >= len(c.finds) {
			break
		}
		for _, f := range c.finds[text.Text] {
			if (bodyOnly && f.field != bodyField) || !c.works[f.work].in(scope) || !c.works[f.owner].in(scope) {
				continue
			}
			sc := &s.byWork[f.work]
			if sc.work == nil {
				sc.work, s.touched = c.works[f.work], append(s.touched, f.work)
			}
			if sc.term != term {
				sc.term, sc.tallies, found = term, [bakedField]tally{}, append(found, f.work)
			}
			sc.add(f, text)
		}
	}
	return found
}

// add counts all that is in a book's pages as its body. The page to quote is
// the best one for the first term found in any.
func (sc *score) add(f find, text textindex.Hit) {
	t := &sc.tallies[f.field]
	if f.owner != f.work {
		t = &sc.tallies[bodyField]
	}
	t.count, t.exact = t.count+text.Count, t.exact || text.Exact
	worth := float32(tally{text.Count, text.Exact}.worth())
	if f.field == bodyField && (sc.quote == 0 || (sc.quoteTerm == sc.term && worth > sc.quoteWorth)) {
		sc.quote, sc.quoteWorth, sc.quoteTerm = text.Text, worth, sc.term
	}
}

func (s *scores) weigh(found []int32, term fulltext.Pattern) {
	for _, id := range found {
		sc := &s.byWork[id]
		for f, t := range sc.tallies {
			sc.rank += fieldWeights[f] * t.worth()
		}
		if sc.found++; term.Filler(sc.language) {
			sc.excused++
		}
	}
}

// having lists the works that lack none of the required terms.
func (s *scores) having(required []fulltext.Pattern) []hit {
	hits := make([]hit, 0, len(s.touched))
	essentials := map[fulltext.Language]int{}
	for _, id := range s.touched {
		sc := &s.byWork[id]
		if int(sc.found) < len(required) {
			needed, counted := essentials[sc.language]
			if !counted {
				needed = len(essential(required, sc.language))
				essentials[sc.language] = needed
			}
			if int(sc.found-sc.excused) < needed {
				continue
			}
		}
		sc.rank = math.Round(sc.rank*1e9) / 1e9 // or equal ranks could differ in their last bit
		hits = append(hits, sc.hit)
	}
	return hits
}

// essential is the terms that a text in some language must have: all but its
// fillers, unless there is nothing else.
func essential(terms []fulltext.Pattern, language fulltext.Language) []fulltext.Pattern {
	if kept := slices.DeleteFunc(slices.Clone(terms), func(p fulltext.Pattern) bool { return p.Filler(language) }); len(kept) > 0 {
		return kept
	}
	return terms
}
