package httpkit

import (
	"cmp"
	"context"
	"net/http"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/wait"
)

// Identity is the owner of a request's credential. The zero value is anonymous.
type Identity struct {
	User string // empty for an API key that names no user
	Key  int64  // zero for a session
}

// Known reports whether the request showed a valid credential.
func (id Identity) Known() bool { return id != Identity{} }

type requestKey struct{}

type request struct {
	id       string
	path     string // without secrets, for the log
	identity Identity
}

func requestOf(ctx context.Context) request {
	req, _ := ctx.Value(requestKey{}).(request)
	return req
}

// IdentityOf returns who sent the request that ctx belongs to.
func IdentityOf(ctx context.Context) Identity { return requestOf(ctx).identity }

// RequestID names the request that ctx belongs to in logs and events.
func RequestID(ctx context.Context) string { return requestOf(ctx).id }

// admitAndAuthenticate admits a request before authenticating it, which needs the database.
func (rt *Router) admitAndAuthenticate(e *Exchange, r *http.Request, options Option) (_ *http.Request, err error) {
	if rt.Admit != nil && !options.Has(SkipsQueue) {
		if e.place, err = rt.Admit(r, options.Has(StreamsBody)); err == nil {
			r = r.WithContext(wait.WithPlace(r.Context(), e.place))
		}
	}
	ctx, req := r.Context(), request{id: e.ID, path: e.Path}
	if err == nil {
		ctx, req.identity, err = rt.authenticate(r)
	}
	e.User = req.identity.User
	ctx, e.releaseMemory = memory.Scope(ctx)
	return r.WithContext(context.WithValue(ctx, requestKey{}, req)), err
}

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

// BasicChallenge is the WWW-Authenticate header that asks for a password.
const BasicChallenge = `Basic realm="Library", charset="UTF-8"`

// Guard refuses a request whose caller lacks a right.
type Guard func(context.Context) error

// Only runs h for the requests that guard allows.
func Only(h Handler, guard Guard) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := guard(r.Context()); err != nil {
			return err
		}
		return h(w, r)
	}
}

// Bearer is for protocols that answer 401 to a wrong credential. With a guard,
// it is Only, and also answers 401 to a missing credential.
func Bearer(h Handler, guards ...Guard) Handler {
	for _, guard := range guards {
		h = Only(h, guard)
	}
	return func(w http.ResponseWriter, r *http.Request) (err error) {
		switch known := IdentityOf(r.Context()).Known(); {
		case !known && CredentialInHeader(r):
			err = fault.New(fault.Unauthorized, "The token or key is not valid, or has expired.")
		case !known && len(guards) > 0:
			err = fault.New(fault.Unauthorized, "This needs a token or key in the Authorization header.")
		default:
			err = h(w, r)
		}
		if fault.Is(err, fault.Unauthorized) {
			w.Header().Set("WWW-Authenticate", "Bearer")
		}
		return err
	}
}
