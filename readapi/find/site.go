package find

import (
	"cmp"
	"context"
	"slices"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/dictionaries"
	"pressmark/projections/search"
)

// Request is a search from the site's own page.
type Request struct {
	Text string
	Kind string // empty for all
	// Filters and Sorts leave only books and pages, as nothing else has their keys.
	Filters       []search.Filter
	Sorts         []search.Sort
	Offset, Limit int
}

// Results is one page of hits, whose addresses are paths.
type Results struct {
	Total int
	Hits  []Hit
	// Kinds counts every kind, and Facets the books and pages among the hits.
	Kinds  map[string]int
	Facets map[search.Key][]search.Count
}

// Search finds what the caller of ctx may see.
func (s *Server) Search(ctx context.Context, req Request) (Results, error) {
	q := parse(req.Text, access.CallerOf(ctx))
	works := search.Query{Terms: q.patterns, Mode: search.All, Filters: req.Filters, Sorts: req.Sorts, Scope: access.ScopeOf(q.caller), Mark: mark}
	if len(req.Filters)+len(req.Sorts) > 0 {
		return s.searchWorks(ctx, req, q, works)
	}
	asked := request{query: q, Window: httpkit.Window{Offset: req.Offset, Limit: req.Limit}}
	if req.Kind != "" {
		asked.kinds = []string{req.Kind}
	}
	var found reply
	err := s.Dictionaries.Visible(ctx, func(visible []*dictionaries.Dictionary, _ bool) (err error) {
		found, err = s.answer(ctx, asked, visible)
		return err
	})
	results := Results{Total: found.Total, Hits: found.Items, Kinds: map[string]int{}}
	for _, c := range found.Facets["kind"] {
		results.Kinds[c.Value] = c.Count
	}
	if err != nil || len(q.patterns) == 0 {
		return results, err
	}
	counted, err := s.Works.Search(ctx, ofKind(works, req.Kind))
	results.Facets = counted.Facets
	return results, err
}

func ofKind(q search.Query, kind string) search.Query {
	if kind != "" {
		q.Filters = append(slices.Clip(q.Filters), search.Filter{Key: search.Type, Value: kind})
	}
	return q
}

func (s *Server) searchWorks(ctx context.Context, req Request, q query, works search.Query) (Results, error) {
	all, countErr := s.Works.Search(ctx, works)
	works.Offset, works.Limit = req.Offset, req.Limit
	found, err := s.Works.Search(ctx, ofKind(works, req.Kind))
	results := Results{Total: found.Total, Hits: describeWorks(found.Items, q), Kinds: map[string]int{}, Facets: found.Facets}
	for _, c := range all.Facets[search.Type] {
		results.Kinds[c.Value] = c.Hits
	}
	return results, cmp.Or(countErr, err)
}
