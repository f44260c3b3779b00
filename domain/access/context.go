package access

import (
	"context"

	"pressmark/internal/fault"
)

type callerKey struct{}

// NewContext returns a context that carries the caller of a request.
func NewContext(ctx context.Context, c Caller) context.Context {
	return context.WithValue(ctx, callerKey{}, c)
}

// CallerOf returns the caller that ctx carries, or an anonymous one.
func CallerOf(ctx context.Context) Caller {
	c, _ := ctx.Value(callerKey{}).(Caller)
	return c
}

// Require refuses a caller who is in none of the groups. With no groups, any
// known caller passes.
func (c Caller) Require(groups ...Group) error {
	switch {
	case !c.Known():
		return fault.New(fault.Forbidden, "This needs a valid API key in the x-api-key header, or a login.")
	case len(groups) > 0 && !c.In(groups...):
		return fault.New(fault.Forbidden, "This needs a credential in one of the groups %v.", groups)
	}
	return nil
}

// Require returns a route's guard, which applies Caller.Require to the context's caller.
func Require(groups ...Group) func(context.Context) error {
	return func(ctx context.Context) error { return CallerOf(ctx).Require(groups...) }
}
