package search

import (
	"net/http"

	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// Deprecated: Use wire.SearchPattern.
const Pattern = wire.SearchPattern

// Deprecated: Use queries.SplitFilters.
func Keyed(text string) (string, []search.Filter, []search.Sort) { return queries.SplitFilters(text) }

// Deprecated: Use queries.BookSearch.
func (s *Server) InBook(r *http.Request, target locate.Target) (BookResults, error) {
	return s.inBook(r, target, true)
}
