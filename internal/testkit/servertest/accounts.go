package servertest

import (
	"encoding/base64"
	"net/url"
	"strings"
)

// User creates an account, and returns a client with a key of theirs in the groups.
func (s *Server) User(name string, groups ...string) Client {
	s.t.Helper()
	s.Admin.Post("/users", Object{"username": name, "password": PasswordOf(name), "groups": groups}).Is(201)
	return s.Key(name, groups...)
}

// Vetted is User for someone whose works skip moderation.
func (s *Server) Vetted(name string, groups ...string) Client {
	s.t.Helper()
	user := s.User(name, groups...)
	s.Admin.Put("/users/"+name, Object{"vetted": true}).Is(200)
	return user
}

// Key returns a client with a new key. user may be empty.
func (s *Server) Key(user string, groups ...string) Client {
	s.t.Helper()
	key := s.Admin.Post("/api-keys", Object{"name": "test", "user": user, "groups": groups}).Is(201)
	return s.With("X-Api-Key", key.Str("key"))
}

// PasswordOf is the password that User sets.
func PasswordOf(user string) string { return user + "'s password" }

// Session logs a User in, and returns a browser that posts forms with their cookie.
func (s *Server) Session(user string) Client {
	s.t.Helper()
	form := s.Browser().With("Content-Type", "application/x-www-form-urlencoded")
	loggedIn := form.Post("/login", url.Values{"username": {user}, "password": {PasswordOf(user)}}.Encode()).Is(303)
	cookie, _, _ := strings.Cut(loggedIn.Header.Get("Set-Cookie"), ";")
	return form.With("Cookie", cookie)
}

// Basic returns a client that sends Basic credentials.
func (c Client) Basic(user, password string) Client {
	return c.With("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user+":"+password)))
}
