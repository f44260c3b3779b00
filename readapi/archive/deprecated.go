package archive

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/site"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/text/textdiff"
	"pressmark/projections/archive"
	"pressmark/readapi/locate"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// Deprecated: Use the patterns in package wire.
const ContentsPattern, ContentsSlugPattern = wire.ContentsPattern, wire.ContentsSlugPattern

// Deprecated: Register installs the cache, so this returns next unchanged.
func (s *Server) Cached(next http.Handler) http.Handler { return next }

// Deprecated: Use the types in package queries.
type (
	Download = queries.Download
	Featured = queries.Featured
)

// Deprecated: Use queries.CoverOf.
func CoverOf(book content.Published) string { return queries.CoverOf(book) }

// Deprecated: Use queries.Works.
func (s *Server) Featured(ctx context.Context) ([]Featured, error) { return s.works().Featured(ctx) }

// Deprecated: Use queries.Works.
func (s *Server) Messages(ctx context.Context) ([]site.Message, error) {
	return s.works().Messages(ctx)
}

// Deprecated: Use queries.Works.
func (s *Server) Downloads(ctx context.Context, v archive.Version) ([]Download, error) {
	return s.works().Downloads(ctx, v)
}

// Deprecated: Use queries.Works.
func (s *Server) CompareWords(ctx context.Context, from, to blob.Hash) ([]textdiff.Change, error) {
	return s.works().CompareWords(ctx, from, to)
}

// Deprecated: Use queries.Works.Base.
func (s *Server) BaseOf(r *http.Request, to locate.Found) (content.Published, error) {
	return s.works().Base(r.Context(), access.CallerOf(r.Context()), to, httpkit.Query(r, "from"))
}
