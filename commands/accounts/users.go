package accounts

import (
	"cmp"
	"context"
	"math"
	"net/http"
	"strings"
	"unicode"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
)

// Register adds the routes for users and keys. Those that only read are here
// too, as what they read is in no read model.
func (s *Service) Register(r *httpkit.Router) {
	admin := func(h httpkit.Handler) httpkit.Handler { return httpkit.Only(h, access.Require(access.Administrators)) }
	r.Post("/users", admin(s.postUser))
	r.Get("/users", admin(s.getUsers))
	r.Get("/users/{username}", admin(s.getUser))
	r.Put("/users/{username}", admin(s.putUser))
	r.Delete("/users/{username}", admin(s.deleteUser))
	r.Post("/api-keys", admin(s.postKey), httpkit.NotResumable)
	r.Get("/api-keys", admin(s.getKeys))
	r.Get("/api-keys/{id}", admin(s.getKey))
	r.Delete("/api-keys/{id}", admin(s.deleteKey))
}

// UserChange leaves alone what it does not name.
type UserChange struct {
	Username string         `json:"username"`
	Password string         `json:"password"`
	Fullname *string        `json:"fullname"`
	Email    *string        `json:"email"`
	Groups   []access.Group `json:"groups"`
	Vetted   *bool          `json:"vetted"`
}

const maxProfileText = 300

func (c UserChange) applyTo(user credentials.User) (credentials.User, error) {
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
	change, err := httpkit.Decode[UserChange](w, r, s.MaxBody)
	if err == nil {
		err = s.AddUser(r.Context(), change)
	}
	if err != nil {
		return err
	}
	return s.replyUser(w, r, http.StatusCreated, change.Username)
}

// AddUser creates an account. With no password, nobody can log in to it yet.
func (s *Service) AddUser(ctx context.Context, change UserChange) error {
	user, err := change.applyTo(credentials.User{Username: change.Username})
	if err = cmp.Or(account.CheckUsername(user.Username), err); err != nil {
		return err
	}
	return s.register(ctx, user, change.Password, change.Groups, func(credentials.Store) error {
		return s.vet(ctx, user.Username, change.Vetted)
	})
}

func (s *Service) putUser(w http.ResponseWriter, r *http.Request) error {
	change, err := httpkit.Decode[UserChange](w, r, s.MaxBody)
	if change.Username = httpkit.Var(r, "username"); err == nil {
		err = s.ChangeUser(r.Context(), change)
	}
	if err != nil {
		return err
	}
	return s.replyUser(w, r, http.StatusOK, change.Username)
}

// ChangeUser changes the account that the change names.
func (s *Service) ChangeUser(ctx context.Context, change UserChange) error {
	user, err := s.secrets().User(ctx, change.Username)
	if err != nil {
		return err
	}
	if user, err = change.applyTo(user); err != nil {
		return err
	}
	return s.change(ctx, user, change)
}

func (s *Service) change(ctx context.Context, user credentials.User, change UserChange) error {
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

// User is an account: its profile and its public record.
type User struct {
	credentials.User
	Groups []access.Group `json:"groups"`
	Vetted bool           `json:"vetted"`
}

func (s *Service) view(ctx context.Context, user credentials.User) (User, error) {
	record, err := s.Account(ctx, user.Username)
	return User{User: user, Groups: httpkit.List(record.Groups), Vetted: record.Vetted}, err
}

// User finds an account by its exact name.
func (s *Service) User(ctx context.Context, username string) (User, error) {
	user, err := s.secrets().User(ctx, username)
	if err != nil {
		return User{}, err
	}
	return s.view(ctx, user)
}

// Users gives a page of the accounts whose name or address holds a text.
func (s *Service) Users(ctx context.Context, text string, offset, limit int) ([]User, error) {
	found, err := s.secrets().FindUsers(ctx, text, offset, limit)
	users := make([]User, len(found))
	for i := 0; err == nil && i < len(found); i++ {
		users[i], err = s.view(ctx, found[i])
	}
	return users, err
}

func (s *Service) replyUser(w http.ResponseWriter, r *http.Request, status int, username string) error {
	user, err := s.User(r.Context(), username)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, status, user)
}

func (s *Service) getUser(w http.ResponseWriter, r *http.Request) error {
	return s.replyUser(w, r, http.StatusOK, httpkit.Var(r, "username"))
}

func (s *Service) getUsers(w http.ResponseWriter, r *http.Request) error {
	users, err := s.Users(r.Context(), "", 0, math.MaxInt32)
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, users)
}
