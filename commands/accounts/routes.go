package accounts

import (
	"math"
	"net/http"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
)

// Register adds the routes for users and keys. Those that only read are here
// too, since accounts are in ordinary tables and in no read model.
func (s *Service) Register(r *httpkit.Router) {
	admin := access.Require(access.Administrators)
	r.Post("/users", httpkit.Only(s.postUser, admin))
	r.Get("/users", httpkit.Only(s.getUsers, admin))
	r.Get("/users/{username}", httpkit.Only(s.getUser, admin))
	r.Put("/users/{username}", httpkit.Only(s.putUser, admin))
	r.Delete("/users/{username}", httpkit.Only(s.deleteUser, admin))
	r.Post("/api-keys", httpkit.Only(s.postKey, admin), httpkit.NotResumable)
	r.Get("/api-keys", httpkit.Only(s.getKeys, admin))
	r.Get("/api-keys/{id}", httpkit.Only(s.getKey, admin))
	r.Delete("/api-keys/{id}", httpkit.Only(s.deleteKey, admin))
}

func (s *Service) postUser(w http.ResponseWriter, r *http.Request) error {
	change, err := httpkit.Decode[UserChange](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	user, err := AddUser{Caller: access.CallerOf(r.Context()), UserChange: change}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusCreated, user)
}

func (s *Service) putUser(w http.ResponseWriter, r *http.Request) error {
	change, err := httpkit.Decode[UserChange](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	change.Username = httpkit.Var(r, "username")
	user, err := ChangeUser{Caller: access.CallerOf(r.Context()), UserChange: change}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, user)
}

func (s *Service) deleteUser(w http.ResponseWriter, r *http.Request) error {
	err := EraseUser{Caller: access.CallerOf(r.Context()), Username: httpkit.Var(r, "username")}.Run(r.Context(), s)
	return httpkit.StatusUnless(err, w, http.StatusNoContent)
}

func (s *Service) getUser(w http.ResponseWriter, r *http.Request) error {
	user, err := s.User(r.Context(), httpkit.Var(r, "username"))
	return httpkit.ReplyUnless(err, w, http.StatusOK, user)
}

func (s *Service) getUsers(w http.ResponseWriter, r *http.Request) error {
	users, err := s.Users(r.Context(), "", 0, math.MaxInt32)
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, users)
}

func (s *Service) postKey(w http.ResponseWriter, r *http.Request) error {
	request, err := httpkit.Decode[KeyRequest](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	key, err := AddKey{Caller: access.CallerOf(r.Context()), KeyRequest: request}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusCreated, key)
}

func (s *Service) deleteKey(w http.ResponseWriter, r *http.Request) error {
	id, err := httpkit.ID(r, "API key")
	if err != nil {
		return err
	}
	key, err := RevokeKey{Caller: access.CallerOf(r.Context()), ID: id}.Run(r.Context(), s)
	return httpkit.ReplyUnless(err, w, http.StatusOK, key)
}

func (s *Service) getKey(w http.ResponseWriter, r *http.Request) error {
	id, err := httpkit.ID(r, "API key")
	if err != nil {
		return err
	}
	key, err := s.credentials().Key(r.Context(), id)
	return httpkit.ReplyUnless(err, w, http.StatusOK, key)
}

func (s *Service) getKeys(w http.ResponseWriter, r *http.Request) error {
	keys, err := s.Keys(r.Context())
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, keys)
}
