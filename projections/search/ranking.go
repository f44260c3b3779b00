package search

import (
	"context"
	"slices"

	"pressmark/projections"
)

// Ranking is the hits of one kind. Those with the very title come first.
type Ranking struct {
	Total, Exact int

	reader *Reader
	query  Query
	hits   []hit
}

// Rank counts the books and the pages that a query finds, and leaves it to the
// caller which of them to show. isExact is asked about titles.
func (r *Reader) Rank(ctx context.Context, q Query, isExact func(title string) bool) (books, pages Ranking, err error) {
	c, err := r.current(ctx)
	if err != nil {
		return books, pages, err
	}
	hits, err := r.hits(ctx, c, q)
	if err == nil {
		err = r.markExact(ctx, hits, len(q.Terms), isExact)
	}
	books, pages = Ranking{reader: r, query: q}, Ranking{reader: r, query: q}
	for _, h := range hits {
		if h.book {
			books.add(h)
		} else {
			pages.add(h)
		}
	}
	return books, pages, err
}

func (k *Ranking) add(h hit) {
	if k.hits, k.Total = append(k.hits, h), k.Total+1; h.exact {
		k.Exact++
	}
}

// markExact reads only the titles of hits that rank as if they had every term there.
func (r *Reader) markExact(ctx context.Context, hits []hit, terms int, isExact func(string) bool) error {
	likely := slices.DeleteFunc(slices.Clone(hits), func(h hit) bool { return h.rank < float64(terms)*fieldWeights[titleField] })
	if len(likely) == 0 {
		return nil
	}
	type titled struct {
		id    int32
		title string
	}
	rows, err := projections.Select(ctx, r.db, func(t *titled) []any { return []any{&t.id, &t.title} },
		`SELECT id, card->>'title' FROM search.works WHERE id = ANY($1) AND card IS NOT NULL`, idsOf(likely))
	titles := projections.ByKey(rows, func(t titled) int32 { return t.id })
	for i := range hits {
		t, read := titles[hits[i].id]
		hits[i].exact = read && isExact(t.title)
	}
	return err
}

// Items describes a run of the hits.
func (k Ranking) Items(ctx context.Context, offset, limit int) ([]Item, error) {
	k.query.Offset, k.query.Limit = offset, limit
	return k.reader.items(ctx, k.query, pageOf(k.hits, k.query))
}
