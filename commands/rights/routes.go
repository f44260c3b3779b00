package rights

import (
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	for _, list := range []List{Licensors, Roles, Permissions} {
		pattern := "/contents/{uuid}/" + string(list)
		r.Post(pattern, httpkit.Only(s.changeList(list, http.StatusAccepted), access.Require(list.groups()...)))
		r.Delete(pattern, httpkit.Only(s.changeList(list, http.StatusOK), access.Require(list.groups()...)))
	}
}

type licensorsBody struct {
	LicenseURL string  `json:"license_url"`
	Licensors  []Entry `json:"licensors"`
}

func (s *Service) changeList(list List, status int) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		cmd := ChangeList{Caller: access.CallerOf(r.Context()), List: list, Remove: r.Method == http.MethodDelete}
		cmd.Strict = httpkit.Truthy(httpkit.Query(r, "strict"))
		if cmd.Work, err = ident.ParseUUID(httpkit.Var(r, "uuid")); err != nil {
			return fault.New(fault.NotFound, "No work has the id %q.", httpkit.Var(r, "uuid"))
		}
		if list == Licensors {
			var body licensorsBody
			body, err = httpkit.Decode[licensorsBody](w, r, s.MaxBody)
			cmd.LicenseURL, cmd.Entries = body.LicenseURL, body.Licensors
		} else {
			cmd.Entries, err = httpkit.Decode[[]Entry](w, r, s.MaxBody)
		}
		if err != nil {
			return err
		}
		return httpkit.StatusUnless(cmd.Run(r.Context(), s), w, status)
	}
}
