package workspace_test

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"pressmark/internal/testkit/browsertest"
)

// openProvider starts an OpenID Connect provider on loopback that vouches for Dee at once.
// Its ID token, its access token and its UserInfo each name another group.
func openProvider(t *testing.T) string {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	routes := http.NewServeMux()
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	keys := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: key.Public(), KeyID: "k", Algorithm: oidc.RS256}}}
	keys.SetIssuer(server.URL)
	routes.Handle("/", keys)

	routes.HandleFunc("/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(object{"issuer": server.URL, "authorization_endpoint": server.URL + "/auth", "token_endpoint": server.URL + "/token",
			"jwks_uri": server.URL + "/keys", "userinfo_endpoint": server.URL + "/userinfo"})
	})
	routes.HandleFunc("/userinfo", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(object{"sub": "dee", "name": "Dee Example", "groups": []string{"g:moderators"}})
	})
	var attempts sync.Map
	routes.HandleFunc("/auth", func(w http.ResponseWriter, r *http.Request) {
		code := rand.Text()
		attempts.Store(code, r.URL.Query())
		http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+url.Values{"code": {code}, "state": {r.FormValue("state")}}.Encode(), http.StatusFound)
	})
	routes.HandleFunc("/token", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		found, _ := attempts.LoadAndDelete(r.FormValue("code"))
		asked, _ := found.(url.Values)
		if _, secret, _ := r.BasicAuth(); secret != "hush" || asked.Get("code_challenge") != oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) {
			http.Error(w, `{"error":"invalid_grant"}`, http.StatusBadRequest)
			return
		}
		sign := func(claims object) string {
			claims["iss"], claims["sub"], claims["exp"] = server.URL, "dee", time.Now().Add(time.Hour).Unix()
			encoded, _ := json.Marshal(claims)
			return oidctest.SignIDToken(key, "k", oidc.RS256, string(encoded))
		}
		identity := object{"aud": asked.Get("client_id"), "nonce": asked.Get("nonce")}
		if asked.Get("scope") == "openid groups" {
			identity["groups"] = []string{"g:editors"}
		}
		_ = json.NewEncoder(w).Encode(object{"access_token": sign(object{"aud": "account", "groups": "g:patrons"}), "token_type": "Bearer", "id_token": sign(identity)})
	})
	return server.URL
}

func TestSigningOn(t *testing.T) {
	s := start(t, "--oidc-issuer", openProvider(t), "--oidc-client-id", "site", "--oidc-client-secret", "hush", "--oidc-scopes", "openid groups")
	b := browsertest.Open(t, s.URL).Go("/workspace/catalogue").Press("Log in with single sign-on").Shows("Edit the record")
	require.Equal(t, "Dee Example", valueOf(b.Press("Account"), "[name=fullname]"))
	b.Go("/workspace").Choose(saved(t, "tides.epub", novel("Tides", "<p>neap</p>"))).Press("Upload files").Shows("Dee Example uploaded it")
	b.Go("/a/moderation/").Shows("1 upload waiting")
	b.Go("/contents/" + s.Admin.Submit(novel("Closed", "<p>neap</p>"), "access", "restricted").Str("books.0")).Shows("Start reading")

	// A login that began elsewhere cannot be finished here.
	begun := s.Browser().Get("/login/sso").Is(302)
	callback := s.Browser().Get(begun.Header.Get("Location")).Is(302).Header.Get("Location")
	b.Go(callback).Shows("began in another browser")
	s.Browser().With("Cookie", begun.Header.Get("Set-Cookie")).Get(callback).Is(303)
	s.Browser().With("Cookie", begun.Header.Get("Set-Cookie")).Get(callback).Is(403)
}
