package archive

import (
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/wire"
)

func (s *Server) getResource(w http.ResponseWriter, r *http.Request) error {
	file, err := s.File(r.Context(), strings.ToLower(httpkit.Var(r, "hash")))
	if err != nil {
		return err
	}
	if !file.Verdict.Visible() {
		return file.Verdict.Refusal("resource")
	}
	s.Site.Cache(w, file.Verdict == access.Public, httpkit.Forever)
	return wire.SendBlob(w, r, s.Blobs, file.Resource.Blob, file.Resource.MediaType, file.Resource.SHA1)
}
