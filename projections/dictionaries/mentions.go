package dictionaries

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lib/pq"

	"pressmark/domain/dictionary"
	"pressmark/internal/text/translit"
	"pressmark/projections"
)

type posting struct {
	term     string
	articles []byte
}

// places decodes a posting. A further headword adds its article out of turn.
func (p posting) places() (places []int32) {
	for rest := p.articles; len(rest) > 0; {
		place, size := binary.Uvarint(rest)
		places, rest = append(places, int32(place)), rest[size:]
	}
	return union(places)
}

func union(sets ...[]int32) []int32 {
	all := slices.Concat(sets...)
	slices.Sort(all)
	return slices.Compact(all)
}

func intersection(sets ...[]int32) []int32 {
	if len(sets) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(sets[0]), func(place int32) bool {
		return slices.ContainsFunc(sets[1:], func(set []int32) bool {
			_, found := slices.BinarySearch(set, place)
			return !found
		})
	})
}

// Mentioning finds the articles that have every word of a query, by rising place.
func (d *Dictionary) Mentioning(ctx context.Context, text string, scheme translit.Scheme) ([]int32, error) {
	words := dictionary.WantedIn(text, scheme, d.Language)
	var terms []string
	for _, word := range words {
		terms = slices.Concat(terms, word.Typed, word.Read)
	}
	rows, err := query(ctx, d, func(p *posting) []any { return []any{&p.term, &p.articles} },
		`SELECT term, string_agg(articles, '') FROM dictionaries.postings WHERE dictionary = $1 AND term = ANY($2) GROUP BY term`, pq.Array(terms))
	postings := projections.ByKey(rows, func(p posting) string { return p.term })
	setsOf := func(terms []string) (sets [][]int32) {
		for _, term := range terms {
			sets = append(sets, postings[term].places())
		}
		return sets
	}
	having := make([][]int32, len(words))
	for i, word := range words {
		having[i] = union(append(setsOf(word.Read), intersection(setsOf(word.Typed)...))...)
	}
	return intersection(having...), err
}
