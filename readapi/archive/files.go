package archive

import (
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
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

func (s *Server) getRecipes(w http.ResponseWriter, r *http.Request) error {
	names, err := s.Settings.Recipes(r.Context())
	if err != nil {
		return err
	}
	s.Site.Cache(w, true, locate.Brief)
	return httpkit.SendJSON(w, r, httpkit.List(names))
}

func (s *Server) getRecipe(w http.ResponseWriter, r *http.Request) error {
	name := httpkit.Var(r, "name")
	source, found, err := s.Settings.Recipe(r.Context(), name)
	if err != nil {
		return err
	}
	if !found {
		return fault.New(fault.NotFound, "There is no recipe %q.", name)
	}
	s.Site.Cache(w, true, 0)
	httpkit.NewEntity("text/css; charset=utf-8", source).Send(w, r)
	return nil
}
