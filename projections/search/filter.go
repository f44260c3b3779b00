package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// fewHits is how many works a query names rather than reading the whole table.
const fewHits = 2000

// hits finds the works that have the terms and pass the filters.
func (r *Reader) hits(ctx context.Context, c *catalog, q Query) (hits []hit, err error) {
	if len(q.Terms) == 0 {
		hits = c.all(q.Scope)
	} else if hits, err = r.match(ctx, c, q, false); err != nil {
		return nil, err
	}
	for _, f := range q.Filters {
		if slices.Contains(wholeKeys, f.Key) {
			hits = withFact(hits, c.knownFacts(), newFact(f.Key, f.Value, ""))
		}
	}
	for _, f := range q.Filters {
		switch {
		case len(hits) == 0 || err != nil:
		case f.Key == Fulltext:
			hits, err = r.withBody(ctx, c, hits, Query{Terms: []fulltext.Pattern{fulltext.Phrase(f.Value)}, Mode: All, Scope: q.Scope})
		case slices.Contains(partKeys, f.Key):
			hits, err = r.withPart(ctx, hits, f)
		}
	}
	return hits, err
}

func withFact(hits []hit, facts []fact, wanted fact) []hit {
	return slices.DeleteFunc(hits, func(h hit) bool {
		return !slices.ContainsFunc(h.facts, func(id int32) bool { return facts[id].same(wanted) })
	})
}

func (r *Reader) withBody(ctx context.Context, c *catalog, hits []hit, q Query) ([]hit, error) {
	found, err := r.match(ctx, c, q, true)
	byID := projections.ByKey(found, func(h hit) int32 { return h.id })
	kept := hits[:0]
	for _, h := range hits {
		if body, has := byID[h.id]; has {
			h.rank, h.quote = h.rank+body.rank, cmp.Or(h.quote, body.quote)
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
	return slices.DeleteFunc(hits, func(h hit) bool { _, has := slices.BinarySearch(ids, h.id); return !has }), nil
}
