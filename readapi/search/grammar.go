package search

import (
	"slices"
	"strings"

	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
	"pressmark/readapi/queries"
)

// request is a query as understood: what to search for, and what to echo.
type request struct {
	search.Query
	terms, filters []queries.Clause
	sorts          []string
	dropped        bool // it had a filter that is unknown or invalid
}

func parse(text string) (r request) {
	for _, it := range queries.Clauses(text) {
		switch it.Key {
		case queries.TextKey:
			r.addTerm(it)
		case queries.SortKey:
			if sort, known := it.Sort(); known {
				r.Sorts, r.sorts = append(r.Sorts, sort), append(r.sorts, it.Value)
			}
		default:
			r.addFilter(it)
		}
	}
	r.Terms = fulltext.Distinct(r.Terms)
	return r
}

func (r *request) empty() bool { return len(r.terms) == 0 && len(r.filters) == 0 && !r.dropped }

func (r *request) addTerm(it queries.Clause) {
	if pattern := fulltext.Phrase(it.Value); len(pattern.Slots) > 0 && !fulltext.IsStopWord(it.Value) {
		r.Terms, r.terms = append(r.Terms, pattern), append(r.terms, it)
	}
}

// addFilter echoes a repeated key, though only subjects and keywords add up.
func (r *request) addFilter(it queries.Clause) {
	filter, valid := it.Filter()
	if !valid {
		r.dropped = true
		return
	}
	repeated := slices.ContainsFunc(r.Filters, func(f search.Filter) bool { return f.Key == filter.Key })
	if !repeated || filter.Key == search.Subject || filter.Key == search.Keyword {
		r.Filters = append(r.Filters, filter)
	}
	r.filters = append(r.filters, it)
}

func modeOf(t string) search.Mode {
	switch strings.ToUpper(t) {
	case "AND":
		return search.All
	case "OR":
		return search.Any
	}
	return search.AllKnown
}
