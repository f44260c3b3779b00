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
func openProvider(t *testing.T) string {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	routes := http.NewServeMux()
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	keys := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: key.Public(), KeyID: "k", Algorithm: oidc.RS256}}}
	keys.SetIssuer(server.URL)
	routes.Handle("/", keys)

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
		claims, _ := json.Marshal(object{"iss": server.URL, "aud": asked.Get("client_id"), "sub": "dee", "exp": time.Now().Add(time.Hour).Unix(),
			"nonce": asked.Get("nonce"), "name": "Dee Example", "groups": []string{"g:editors"}})
		_ = json.NewEncoder(w).Encode(object{"access_token": "x", "token_type": "Bearer", "id_token": oidctest.SignIDToken(key, "k", oidc.RS256, string(claims))})
	})
	return server.URL
}

func TestSigningOn(t *testing.T) {
	s := start(t, "--oidc-issuer", openProvider(t), "--oidc-client-id", "site", "--oidc-client-secret", "hush")
	b := browsertest.Open(t, s.URL).Go("/workspace/catalogue").Press("Log in with single sign-on").Shows("Edit the record")
	require.Equal(t, "Dee Example", valueOf(b.Press("Account"), "[name=fullname]"))
	b.Go("/workspace").Choose(saved(t, "tides.epub", novel("Tides", "<p>neap</p>"))).Press("Upload files").Shows("Dee Example uploaded it")

	// A login that began elsewhere cannot be finished here.
	begun := s.Browser().Get("/login/sso").Is(302)
	callback := s.Browser().Get(begun.Header.Get("Location")).Is(302).Header.Get("Location")
	b.Go(callback).Shows("began in another browser")
	s.Browser().With("Cookie", begun.Header.Get("Set-Cookie")).Get(callback).Is(303)
	s.Browser().With("Cookie", begun.Header.Get("Set-Cookie")).Get(callback).Is(403)
}
