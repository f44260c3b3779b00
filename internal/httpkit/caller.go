package httpkit

import (
	"context"
	"net/http"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
)

// SessionCookie holds the token of a login.
const SessionCookie = "pressmark_session"

// Authenticator tells whose a secret is. An unknown one is a stranger's.
type Authenticator interface {
	Identify(ctx context.Context, secret string) (access.Caller, error)
}

type requestKey struct{}

type request struct {
	id     string
	path   string // fit for a log
	caller access.Caller
}

// CallerOf returns who sent the request that ctx belongs to.
func CallerOf(ctx context.Context) access.Caller {
	req, _ := ctx.Value(requestKey{}).(request)
	return req.caller
}

// WithCaller replaces the caller of the request that ctx belongs to.
func WithCaller(ctx context.Context, caller access.Caller) context.Context {
	req, _ := ctx.Value(requestKey{}).(request)
	req.caller = caller
	return context.WithValue(ctx, requestKey{}, req)
}

func loggedPath(r *http.Request) string {
	req, _ := r.Context().Value(requestKey{}).(request)
	return req.path
}

// RequestID names the request that ctx belongs to in logs and events.
func RequestID(ctx context.Context) string {
	req, _ := ctx.Value(requestKey{}).(request)
	return req.id
}

// Require refuses a caller who is in none of the groups. With no groups, any
// known caller will do.
func Require(r *http.Request, groups ...access.Group) error {
	caller := CallerOf(r.Context())
	switch {
	case !caller.Known():
		return fault.New(fault.Forbidden, "This needs a valid API key in the x-api-key header, or a login.")
	case len(groups) > 0 && !caller.In(groups...):
		return fault.New(fault.Forbidden, "This needs a credential in one of the groups %v.", groups)
	}
	return nil
}

// Only wraps a handler in Require.
func Only(h Handler, groups ...access.Group) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := Require(r, groups...); err != nil {
			return err
		}
		return h(w, r)
	}
}

var crossOrigin = http.NewCrossOriginProtection()

// SameOrigin refuses a write that a page of another site sent.
func SameOrigin(r *http.Request) error {
	if crossOrigin.Check(r) != nil {
		return fault.New(fault.Forbidden, "A page of another site cannot send this request.")
	}
	return nil
}

// receive admits a request before it asks the database who sent it.
func (rt *Router) receive(e *Exchange, r *http.Request) (_ *http.Request, err error) {
	req := request{id: e.ID, path: e.Path}
	if rt.admit != nil {
		e.release, err = rt.admit(r, e.Route)
	}
	if err == nil {
		req.caller, err = rt.callerOf(r)
	}
	e.User = req.caller.User
	return r.WithContext(context.WithValue(r.Context(), requestKey{}, req)), err
}

// Credential is the secret that a request shows, in a header or else in the cookie.
func Credential(r *http.Request) string {
	secret := headerSecret(r.Header)
	if cookie, err := r.Cookie(SessionCookie); secret == "" && err == nil {
		return cookie.Value
	}
	return secret
}

func (rt *Router) callerOf(r *http.Request) (access.Caller, error) {
	secret := Credential(r)
	if secret != "" && !CredentialInHeader(r) {
		if err := SameOrigin(r); err != nil {
			return access.Caller{}, err
		}
	}
	if secret == "" || rt.auth == nil {
		return access.Caller{}, nil
	}
	return rt.auth.Identify(r.Context(), secret)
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
