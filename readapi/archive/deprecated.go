package archive

import (
	"net/http"

	"pressmark/readapi/wire"
)

// Deprecated: Use the patterns in package wire.
const ContentsPattern, ContentsSlugPattern = wire.ContentsPattern, wire.ContentsSlugPattern

// Deprecated: Register installs the cache, so this returns next unchanged.
func (s *Server) Cached(next http.Handler) http.Handler { return next }
