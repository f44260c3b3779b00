package accounts

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"unicode"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/credentials"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
)

// Register adds the routes for users and keys. Those that only read are here
// too, as what they read is in no read model.
func (s *Service) Register(r *httpkit.Router) {
	admin := func(h httpkit.Handler) httpkit.Handler { return httpkit.Only(h, access.Administrators) }
	r.Post("/users", admin(s.postUser))
	r.Get("/users", admin(s.getUsers))
	r.Get("/users/{username}", admin(s.getUser))
	r.Put("/users/{username}", admin(s.putUser))
	r.Post("/api-keys", admin(s.postKey))
	r.Get("/api-keys", admin(s.getKeys))
	r.Get("/api-keys/{id}", admin(s.getKey))
	r.Delete("/api-keys/{id}", admin(s.deleteKey))
}

// userChange leaves alone what it does not name.
type userChange struct {
	Username string         `json:"username"`
	Password string         `json:"password"`
	Fullname *string        `json:"fullname"`
	Email    *string        `json:"email"`
	Groups   []access.Group `json:"groups"`
	Vetted   *bool          `json:"vetted"`
}

const maxProfileText = 300

func (c userChange) applyTo(user credentials.User) (credentials.User, error) {
	user.Fullname = strings.TrimSpace(*cmp.Or(c.Fullname, &user.Fullname))
	user.Email = strings.TrimSpace(*cmp.Or(c.Email, &user.Email))
	for field, text := range map[string]string{"fullname": user.Fullname, "email": user.Email} {
		if len([]rune(text)) > maxProfileText || strings.ContainsFunc(text, unicode.IsControl) {
			return user, fault.New(fault.Invalid, "The '%s' must be one line of at most %d characters.", field, maxProfileText)
		}
	}
	return user, account.CheckGroups(c.Groups)
}

func (s *Service) postUser(w http.ResponseWriter, r *http.Request) error {
	change, err := httpkit.Decode[userChange](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	user, err := change.applyTo(credentials.User{Username: change.Username})
	if err = cmp.Or(account.CheckUsername(user.Username), err); err != nil {
		return err
	}
	err = s.register(r.Context(), user, change.Password, change.Groups, func(credentials.Store) error {
		return s.vet(r.Context(), user.Username, change.Vetted)
	})
	if err != nil {
		return err
	}
	return s.replyUser(w, r, http.StatusCreated, user)
}

func (s *Service) putUser(w http.ResponseWriter, r *http.Request) error {
	change, err := httpkit.Decode[userChange](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	user, err := s.secrets().User(r.Context(), httpkit.Var(r, "username"))
	if err != nil {
		return err
	}
	if user, err = change.applyTo(user); err != nil {
		return err
	}
	if err := s.change(r.Context(), user, change); err != nil {
		return err
	}
	return s.replyUser(w, r, http.StatusOK, user)
}

func (s *Service) change(ctx context.Context, user credentials.User, change userChange) error {
	err := s.secrets().SaveProfile(ctx, user)
	if err == nil && change.Password != "" {
		err = s.secrets().SetPassword(ctx, user.Username, change.Password)
	}
	if err == nil && change.Groups != nil {
		err = s.setGroups(ctx, user.Username, change.Groups)
	}
	if err != nil {
		return err
	}
	return s.vet(ctx, user.Username, change.Vetted)
}

func (s *Service) vet(ctx context.Context, username string, vetted *bool) error {
	if vetted == nil {
		return nil
	}
	return s.Judge(ctx, username, account.Judged{Vetted: *vetted})
}

type userView struct {
	credentials.User
	Groups []access.Group `json:"groups"`
	Vetted bool           `json:"vetted"`
}

func (s *Service) view(ctx context.Context, user credentials.User) (userView, error) {
	record, err := s.Account(ctx, user.Username)
	return userView{User: user, Groups: httpkit.List(record.Groups), Vetted: record.Vetted}, err
}

func (s *Service) replyUser(w http.ResponseWriter, r *http.Request, status int, user credentials.User) error {
	view, err := s.view(r.Context(), user)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, status, view)
}

func (s *Service) getUser(w http.ResponseWriter, r *http.Request) error {
	user, err := s.secrets().User(r.Context(), httpkit.Var(r, "username"))
	if err != nil {
		return err
	}
	return s.replyUser(w, r, http.StatusOK, user)
}

func (s *Service) getUsers(w http.ResponseWriter, r *http.Request) error {
	users, err := s.secrets().Users(r.Context())
	if err != nil {
		return err
	}
	views := make([]userView, len(users))
	for i, user := range users {
		if views[i], err = s.view(r.Context(), user); err != nil {
			return err
		}
	}
	return httpkit.SendJSON(w, r, views)
}
