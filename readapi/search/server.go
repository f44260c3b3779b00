// Package search serves the archive's three searches: of everything, in a book,
// and in a page of a book.
package search

import (
	"cmp"

	"pressmark/internal/httpkit"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
)

// Pattern is the address that the reader's search page shares.
const Pattern = "/search"

// Limits bound a search. A zero field takes its default.
type Limits struct {
	QueryLength int // in characters; 1,000
	PerPage     int // 1,000
}

// Server holds the search routes.
type Server struct {
	locator locate.Locator
	reader  *search.Reader
	limits  Limits
}

// New serves searches from reader, and finds books with locator.
func New(locator locate.Locator, reader *search.Reader, limits Limits) *Server {
	limits.QueryLength, limits.PerPage = cmp.Or(limits.QueryLength, 1000), cmp.Or(limits.PerPage, 1000)
	return &Server{locator: locator, reader: reader, limits: limits}
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	for _, pattern := range []string{Pattern, Pattern + ".json", Pattern + "/"} {
		r.Get(pattern, s.getSearch)
	}
	r.Get("/search/{idents}", s.getInBook)
	r.Get("/search/{idents}/", s.getInBook)
}
