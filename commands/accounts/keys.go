package accounts

import (
	"context"
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
)

// KeyRequest describes a new API key. User may be empty.
type KeyRequest struct {
	Name   string         `json:"name"`
	Groups []access.Group `json:"groups"`
	User   string         `json:"user"`
}

func (s *Service) postKey(w http.ResponseWriter, r *http.Request) error {
	request, err := httpkit.Decode[KeyRequest](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	key, err := s.AddKey(r.Context(), request)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusCreated, key)
}

// AddKey makes a key. Its Hint is the whole secret, this one time.
func (s *Service) AddKey(ctx context.Context, request KeyRequest) (credentials.Key, error) {
	key := credentials.Key{Name: strings.TrimSpace(request.Name), Groups: groupNames(request.Groups)}
	if key.Name == "" {
		return key, fault.New(fault.Invalid, "A key needs a 'name'.")
	}
	if err := account.CheckGroups(request.Groups); err != nil {
		return key, err
	}
	if request.User != "" {
		if err := s.CheckExists(ctx, request.User); err != nil {
			return key, err
		}
		key.User = &request.User
	}
	secret := credentials.NewKeySecret()
	key, err := s.secrets().AddKey(ctx, key, secret)
	key.Hint = secret
	return key, err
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
