package httpkit

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"pressmark/internal/fault"
)

// SessionCookie holds the token of a login.
const SessionCookie = "pressmark_session"

// Authenticator finds the owner of a secret; an unknown secret is anonymous. It
// returns ctx with whatever the routes' guards and handlers need to know of the owner.
type Authenticator func(ctx context.Context, secret string) (context.Context, Identity, error)

// Credential is the secret that a request carries, in a header or else in the cookie.
func Credential(r *http.Request) string {
	secret := headerSecret(r.Header)
	if cookie, err := r.Cookie(SessionCookie); secret == "" && err == nil {
		return cookie.Value
	}
	return secret
}

// CredentialInHeader reports whether a request carries a credential other than
// the cookie, which a browser also sends on cross-site requests.
func CredentialInHeader(r *http.Request) bool { return headerSecret(r.Header) != "" }

// TokenOf is a request's credential, also in the places where only the
// library's clients put it. It is never the cookie.
func TokenOf(r *http.Request) string {
	return cmp.Or(headerSecret(r.Header), r.Header.Get("Access_token"), Query(r, "access_token"), Query(r, "access-token"))
}

func headerSecret(h http.Header) string {
	if key := h.Get("X-Api-Key"); key != "" {
		return key
	}
	if scheme, token, _ := strings.Cut(h.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return h.Get("Access-Token")
}

func (rt *Router) authenticate(r *http.Request) (context.Context, Identity, error) {
	secret := Credential(r)
	if secret != "" && !CredentialInHeader(r) {
		if err := SameOrigin(r); err != nil {
			return r.Context(), Identity{}, err
		}
	}
	if secret == "" || rt.Authenticate == nil {
		return r.Context(), Identity{}, nil
	}
	return rt.Authenticate(r.Context(), secret)
}

var crossOrigin = http.NewCrossOriginProtection()

// SameOrigin refuses a cross-site write (CSRF).
func SameOrigin(r *http.Request) error {
	if crossOrigin.Check(r) != nil {
		return fault.New(fault.Forbidden, "A page of another site cannot send this request.")
	}
	return nil
}
