package curation

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

func (s *Service) putRecipe(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := SaveRecipe{Caller: access.CallerOf(r.Context()), Name: httpkit.Var(r, "name"), Rebake: httpkit.Truthy(httpkit.Query(r, "rebake"))}
	if cmd.Source, err = httpkit.Body(w, r, s.MaxBody); err != nil {
		return err
	}
	saved, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, saved)
}

func (s *Service) postRecipeVersion(w http.ResponseWriter, r *http.Request) error {
	body, err := httpkit.Decode[struct {
		Restore json.RawMessage `json:"restore"`
		Rebake  bool            `json:"rebake"`
	}](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	cmd := RestoreRecipe{Caller: access.CallerOf(r.Context()), Name: httpkit.Var(r, "name"), Rebake: body.Rebake}
	if cmd.Version, err = strconv.Atoi(strings.Trim(string(body.Restore), `"`)); err != nil {
		return fault.New(fault.Invalid, "Give the number of the version to restore, such as 2.")
	}
	saved, err := cmd.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, saved)
}
