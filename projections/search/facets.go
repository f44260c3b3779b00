package search

import (
	"context"

	"pressmark/domain/access"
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
	}
	for id, n := range dense {
		if n > 0 {
			visit(int32(id), int(n))
		}
	}
}

// Authors lists the authors of all works in a scope.
func (r *Reader) Authors(ctx context.Context, scope access.Scope) ([]Count, error) {
	c, err := r.current(ctx)
	if err != nil {
		return nil, err
	}
	return facets(c.all(scope), c.knownFacts())[AuthorID], nil
}
