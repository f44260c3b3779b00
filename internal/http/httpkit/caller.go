package httpkit

import (
	"context"
	"net/http"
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
	ctx, req := r.Context(), request{id: e.ID, path: e.Path}
	if rt.Admit != nil && !options.Has(SkipsQueue) {
		e.release, err = rt.Admit(r, options.Has(StreamsBody))
	}
	if err == nil {
		ctx, req.identity, err = rt.authenticate(r)
	}
	e.User = req.identity.User
	return r.WithContext(context.WithValue(ctx, requestKey{}, req)), err
}
