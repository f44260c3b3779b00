// Package search serves the archive's three searches: of everything, in a book,
// and in a page of a book.
package search

import (
	"pressmark/internal/http/httpkit"
	"pressmark/projections/search"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// Limits bound a search.
type Limits struct {
	QueryLength int // in characters
	PerPage     int
}

// Server holds the search routes.
type Server struct {
	locator locate.Locator
	reader  *search.Reader
	limits  Limits
}

// New serves searches from reader, and finds books with locator.
func New(locator locate.Locator, reader *search.Reader, limits Limits) *Server {
	return &Server{locator: locator, reader: reader, limits: limits}
}

// Register adds the routes.
func (s *Server) Register(r *httpkit.Router) {
	for _, pattern := range []string{wire.SearchPattern, "/search.json", "/search/"} {
		r.Get(pattern, s.getSearch)
	}
	r.Get("/search/{idents}", s.getInBook)
	r.Get("/search/{idents}/", s.getInBook)
}
