package library_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEachDeviceHasItsOwnTokens(t *testing.T) {
	s := start(t, "--behind-proxy")
	s.User("ada", patrons)
	s.User("bob")
	as := func(pair reply) client { return s.With("access-token", pair.Str("access_token")) }
	phone, laptop := logIn(s, "ada").Is(200).Field("type", "Bearer").Field("expires_in", 86400), logIn(s, "ada").Is(200)
	require.Regexp(t, `^[\w-]{43}$`, phone.Str("access_token"))

	renewed := s.Get("/api/refresh-token/" + phone.Str("refresh_token")).Is(200)
	as(laptop).Get("/api/users/me").Is(200).Field("data.0.label", "ada").Field("data.0.id", "2").Sends("X-API-Version", "v1.1")
	as(renewed).Get("/api/v1.0/users/me/").Field("data.0.label", "ada").Sends("X-API-Version", "v1.0")
	as(phone).Get("/api/users/me").Is(200).Field("data.0.id", "0")
	as(phone).Get(items).Is(401).Field("status", 401).Sends("Content-Type", "application/problem+json; charset=utf-8")
	s.Get("/api/refresh-token/"+phone.Str("refresh_token")).Is(400).Field("title", "Invalid refresh token.")
	s.Get("/api/refresh-token/" + laptop.Str("access_token")).Is(400)
	s.With("access-token", laptop.Str("refresh_token")).Get(items).Is(401)

	token := laptop.Str("access_token")
	s.Get("/api/users/me?access_token="+token).Field("data.0.label", "ada")
	s.With("access_token", token).Get("/api/users/me").Field("data.0.label", "ada")
	s.With("Authorization", "Bearer "+token).Get("/api/users").Field("count", 1)
	as(laptop).Get("/api/users/3").Is(404)
	s.Get("/api/users").Is(401)
	s.Admin.Get("/api/v1.1/users/?sort=-label&range=2").Field("data.#.label", []string{"bob", "admin"}).Field("count", 3).Field("next.title", "Next")
	s.Admin.Get("/api/v1.1/users/3").Field("data.0.label", "bob")
	s.Admin.Get("/api/v1.1/users/99").Is(422)

	as(renewed).Post("/api/logout", nil).Is(204)
	as(renewed).Get(items).Is(401)
	s.Get("/api/refresh-token/" + renewed.Str("refresh_token")).Is(400)
	as(laptop).Get(items).Is(200)
	s.Admin.Put("/users/ada", object{"password": "another password"}).Is(200)
	s.Get("/api/refresh-token/" + laptop.Str("refresh_token")).Is(400)

	s.Get("/api/login-token").Is(401)
	guesser := s.With("X-Forwarded-For", "192.0.2.1")
	for range 5 {
		guesser.Basic("BOB", "guess").Get("/api/login-token").Is(401)
	}
	guesser.Basic("bob", "bob's password").Get("/api/login-token").Is(429)
	logIn(s, "bob").Is(200)
	for i := range 45 {
		guesser.Basic(fmt.Sprint("user", i), "guess").Get("/api/login-token").Is(401)
	}
	guesser.Basic("ada", "another password").Get("/api/login-token").Is(429)
}

func TestTokensAndLinksExpire(t *testing.T) {
	s := start(t, "--token-life", "1s", "--link-life", "1s")
	s.User("ada")
	pair, link := logIn(s, "ada"), linkTo(t, s.Get(lend(s.Admin, "a.pdf", pdf)), "PDF")
	s.With("access-token", pair.Str("access_token")).Until("/api/users/me", func(r reply) bool { return r.Str("data.0.id") == "0" })
	s.Get("/api/refresh-token/" + pair.Str("refresh_token")).Is(200)
	s.Until(link, func(r reply) bool { return r.Status != 200 }).Is(403).Has("expired")
}
