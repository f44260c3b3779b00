package archive

import (
	"net/http"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/locate"
)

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
