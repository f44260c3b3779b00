package library

import (
	"net"
	"net/http"
	"strings"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/credentials"
)

// Tokens holds the routes that give each device its own pair of tokens.
type Tokens struct {
	Secrets credentials.Store
	Life    time.Duration // of an access token
	// Proxied says that a proxy appends the reader's address to X-Forwarded-For.
	Proxied bool
	// Prefixes are the patterns below which the API is served.
	Prefixes []string
}

// Register adds the routes. NNELS clients send even these writes as GET.
func (t *Tokens) Register(r *httpkit.Router) {
	for _, prefix := range t.Prefixes {
		for pattern, h := range map[string]httpkit.Handler{"/login-token": t.logIn, "/refresh-token/{token}": t.refresh, "/logout": t.logOut} {
			r.Get(prefix+pattern+"{slash:/?}", httpkit.Problems(h), httpkit.Writes, httpkit.ChangesLogin)
			r.Post(prefix+pattern+"{slash:/?}", httpkit.Problems(h), httpkit.Writes, httpkit.ChangesLogin)
		}
		r.Delete(prefix+"/login-token{slash:/?}", httpkit.Problems(t.logOut), httpkit.ChangesLogin)
	}
}

func (t *Tokens) addressOf(r *http.Request) string {
	if hops := strings.Join(r.Header.Values("X-Forwarded-For"), ","); t.Proxied && hops != "" {
		return httpkit.Storable(strings.TrimSpace(hops[strings.LastIndexByte(hops, ',')+1:]))
	}
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	return host
}

func (t *Tokens) logIn(w http.ResponseWriter, r *http.Request) error {
	username, password, sent := r.BasicAuth()
	err := fault.New(fault.Unauthorized, "Send a username and password by Basic authentication.")
	if sent {
		username, err = t.Secrets.CheckPasswordFrom(r.Context(), t.addressOf(r), httpkit.Storable(username), password)
	}
	if fault.Is(err, fault.Unauthorized) {
		w.Header().Set("WWW-Authenticate", httpkit.BasicChallenge)
	}
	if err != nil {
		return err
	}
	pair, err := t.Secrets.IssuePair(r.Context(), username, t.Life)
	if err != nil {
		return err
	}
	return t.send(w, r, pair)
}

func (t *Tokens) refresh(w http.ResponseWriter, r *http.Request) error {
	if r.Method == http.MethodHead {
		return fault.New(fault.Invalid, "HEAD would spend the refresh token without giving a new one. Use GET.")
	}
	pair, renewed, err := t.Secrets.RenewPair(r.Context(), httpkit.Var(r, "token"), t.Life)
	if err != nil {
		return err
	}
	if !renewed {
		return fault.New(fault.Invalid, "Invalid refresh token.")
	}
	return t.send(w, r, pair)
}

func (t *Tokens) send(w http.ResponseWriter, r *http.Request, pair credentials.Pair) error {
	return httpkit.SendJSONAs(w, r, "application/json; charset=utf-8", map[string]any{
		"access_token": pair.Access, "type": "Bearer", "expires_in": int(t.Life.Seconds()), "refresh_token": pair.Refresh,
	})
}

func (t *Tokens) logOut(w http.ResponseWriter, r *http.Request) error {
	ended, err := t.Secrets.EndPair(r.Context(), httpkit.TokenOf(r))
	if err != nil {
		return err
	}
	if !ended {
		return fault.New(fault.Unauthorized, "Send the access token of the device to log out.")
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}
