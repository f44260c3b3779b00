package httpkit

import (
	"context"
	"net/http"

	"pressmark/domain/access"
)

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
