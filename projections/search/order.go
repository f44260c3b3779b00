package search

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/projections"
)

// Sort puts the highest of something first.
type Sort int

// The sorts.
const (
	ByDate Sort = iota
	ByVersion
	ByPopularity // views in the last seven days
)

// weight puts derived copies behind originals of like rank.
func (h hit) weight(terms int) float64 {
	if h.derived {
		return math.Ldexp(h.rank-float64(terms), terms) - 1
	}
	return math.Ldexp(h.rank, terms)
}

// order puts books first and exact titles next, then follows the sorts, the weight and the uuid.
func (q Query) order(a, b hit) int {
	if c := cmp.Or(trueFirst(a.book, b.book), trueFirst(a.exact, b.exact)); c != 0 {
		return c
	}
	for _, sort := range q.Sorts {
		if c := sort.compare(b, a); c != 0 {
			return c
		}
	}
	if c := cmp.Compare(b.weight(len(q.Terms)), a.weight(len(q.Terms))); c != 0 {
		return c
	}
	return bytes.Compare(b.uuid[:], a.uuid[:])
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func (s Sort) compare(a, b hit) int {
	switch s {
	case ByDate:
		return cmp.Compare(a.revised, b.revised)
	case ByVersion:
		return a.version.Compare(b.version)
	}
	return cmp.Compare(a.views, b.views)
}

// pageOf sorts only the hits that may still be on or before the page.
func pageOf(hits []hit, q Query) []hit {
	if q.Offset >= len(hits) || q.Limit <= 0 {
		return nil
	}
	wanted := q.Offset + min(q.Limit, len(hits)-q.Offset)
	var best []hit
	trimmed := false
	for _, h := range hits {
		if trimmed && q.order(h, best[wanted-1]) > 0 {
			continue
		}
		if best = append(best, h); len(best) == 2*wanted {
			slices.SortFunc(best, q.order)
			best, trimmed = best[:wanted], true
		}
	}
	slices.SortFunc(best, q.order)
	return best[q.Offset:wanted]
}

func (r *Reader) countViews(ctx context.Context, hits []hit, sorts []Sort) error {
	if len(hits) == 0 || !slices.Contains(sorts, ByPopularity) {
		return nil
	}
	query, args := `SELECT work, sum(count) FROM public.hits WHERE day > current_date - 7`, []any{}
	if len(hits) <= fewHits {
		works := make([]uuid.UUID, len(hits))
		for i, h := range hits {
			works[i] = h.uuid
		}
		query, args = query+` AND work = ANY($1)`, append(args, pq.Array(works))
	}
	type viewed struct {
		work  uuid.UUID
		views int64
	}
	rows, err := projections.Select(ctx, r.db, func(v *viewed) []any { return []any{&v.work, &v.views} }, query+` GROUP BY work`, args...)
	byWork := projections.ByKey(rows, func(v viewed) uuid.UUID { return v.work })
	for i := range hits {
		hits[i].views = byWork[hits[i].uuid].views
	}
	return err
}
