package archive

import (
	"net/http"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func (s *Server) getRecipeVersions(w http.ResponseWriter, r *http.Request) error {
	name := httpkit.Var(r, "name")
	versions, err := s.Settings.RecipeVersions(r.Context(), name)
	if err != nil {
		return err
	}
	if len(versions) == 0 {
		return fault.New(fault.NotFound, "There is no recipe %q.", name)
	}
	return httpkit.SendJSON(w, r, versions)
}

func (s *Server) getRecipeVersion(w http.ResponseWriter, r *http.Request) error {
	source, err := s.Settings.EarlierRecipe(r.Context(), httpkit.Var(r, "name"), httpkit.Var(r, "revision"))
	if err != nil {
		return err
	}
	httpkit.NewEntity("text/css; charset=utf-8", source).Send(w, r)
	return nil
}
