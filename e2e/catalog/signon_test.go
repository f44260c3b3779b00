package catalog_test

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

func newKey(t *testing.T) *rsa.PrivateKey {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	return key
}

func TestSignOn(t *testing.T) {
	key, otherKey := newKey(t), newKey(t)
	provider := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: key.Public(), KeyID: "k", Algorithm: oidc.RS256}}}
	var up atomic.Bool
	issuer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !up.Load() {
			http.Error(w, "down", http.StatusBadGateway)
			return
		}
		provider.ServeHTTP(w, r)
	}))
	t.Cleanup(issuer.Close)
	provider.SetIssuer(issuer.URL)
	s := start(t, "--oidc-issuer", issuer.URL)
	signedBy := func(key *rsa.PrivateKey, changes object) client {
		claims := object{"iss": issuer.URL, "aud": []string{"pressmark"}, "sub": "dee@example.org", "exp": time.Now().Add(time.Hour).Unix(),
			"name": "Dee Example", "email": "dee@example.org", "groups": []string{editors, "administrators"}}
		maps.Copy(claims, changes)
		payload, err := json.Marshal(claims)
		require.NoError(t, err)
		return turtleOf(s.With("Authorization", "Bearer "+oidctest.SignIDToken(key, "k", oidc.RS256, string(payload))))
	}
	dee := signedBy(key, nil)

	s.Admin.Put("/ID/P", nil).Is(200)
	dee.Get("/me/focusgraph").Is(503)
	s.With("Authorization", "Bearer a.b.c").Get("/me/focusgraph").Is(401)
	up.Store(true)
	dee.Until("/me/focusgraph", func(r reply) bool { return r.Status == 200 }).Has("Dee Example", "dee@example.org")
	dee.Put("/bdr:P1/focusgraph", person("P1", "One", "")).Is(201)
	dee.Put("/bdr:P2", person("P2", "Two", "")).Is(403)
	signedBy(key, object{"groups": nil}).Put("/ID/P", nil).Is(403)
	requireNotInLog(t, s, "example.org")

	for _, wrong := range []object{{"aud": "another"}, {"aud": nil}, {"exp": time.Now().Add(-time.Hour).Unix()}, {"exp": nil}, {"iss": issuer.URL + "/other"}, {"sub": ""}} {
		signedBy(key, wrong).Get("/me/focusgraph").Is(401)
	}
	signedBy(otherKey, nil).Get("/me/focusgraph").Is(401)

	pretender := signedBy(key, object{"sub": "admin", "preferred_username": "admin", "name": "admin", "groups": nil})
	require.NotEqual(t, s.Admin.Get("/me").Is(200).Header.Get("Link"), pretender.Get("/me").Is(200).Header.Get("Link"))
	pretender.Get("/users").Is(403)

	mapped := servertest.StartOn(t, s.Data, s.Database, "--roles", "api", "--oidc-issuer", issuer.URL, "--oidc-audience", "editor",
		"--oidc-groups-claim", "realm_access.roles", "--oidc-group", "cataloguers="+contributors)
	withRole := func(role string) client {
		return signedBy(key, object{"aud": "editor", "realm_access": object{"roles": []string{role}}}).At(mapped)
	}
	withRole("cataloguers").Put("/ID/P", nil).Is(200)
	withRole(administrators).Put("/ID/P", nil).Is(403)
	dee.At(mapped).Get("/me").Is(401)

	up.Store(false)
	dee.Get("/me").Is(200)
	signedBy(otherKey, nil).Get("/me").Is(503)
}
