package accounts

import (
	"context"
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/credentials"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
)

type keyRequest struct {
	Name   string         `json:"name"`
	Groups []access.Group `json:"groups"`
	User   string         `json:"user"`
}

func (s *Service) postKey(w http.ResponseWriter, r *http.Request) error {
	request, err := httpkit.Decode[keyRequest](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	key := credentials.Key{Name: strings.TrimSpace(request.Name), Groups: groupNames(request.Groups)}
	if key.Name == "" {
		return fault.New(fault.Invalid, "A key needs a 'name'.")
	}
	if err := account.CheckGroups(request.Groups); err != nil {
		return err
	}
	if request.User != "" {
		if err := s.CheckExists(r.Context(), request.User); err != nil {
			return err
		}
		key.User = &request.User
	}
	secret := credentials.NewKeySecret()
	if key, err = s.secrets().AddKey(r.Context(), key, secret); err != nil {
		return err
	}
	key.Hint = secret // the one time that it is shown
	return httpkit.Reply(w, http.StatusCreated, key)
}

func (s *Service) getKeys(w http.ResponseWriter, r *http.Request) error {
	keys, err := s.secrets().Keys(r.Context())
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, keys)
}

func (s *Service) getKey(w http.ResponseWriter, r *http.Request) error {
	return replyKey(w, r, s.secrets().Key)
}

func (s *Service) deleteKey(w http.ResponseWriter, r *http.Request) error {
	return replyKey(w, r, s.secrets().RevokeKey)
}

func replyKey(w http.ResponseWriter, r *http.Request, act func(context.Context, int64) (credentials.Key, error)) error {
	id, err := httpkit.ID(r, "API key")
	if err != nil {
		return err
	}
	key, err := act(r.Context(), id)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, key)
}
