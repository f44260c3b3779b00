package find

import (
	"context"

	"pressmark/domain/access"
	"pressmark/readapi/queries"
)

// Deprecated: Use the types in package queries.
type (
	Hit     = queries.Hit
	Request = queries.FacetedSearch
	Results = queries.Results
)

// Deprecated: Use queries.Finder.FindFaceted.
func (s *Server) Search(ctx context.Context, req Request) (Results, error) {
	return s.finder().FindFaceted(ctx, access.CallerOf(ctx), req)
}
