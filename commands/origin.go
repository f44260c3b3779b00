package commands

import (
	"context"
	"strconv"

	"pressmark/internal/httpkit"
)

type causeKey struct{}

// CausedBy names what the server is reacting to, for the events that follow.
func CausedBy(ctx context.Context, cause string) context.Context {
	return context.WithValue(ctx, causeKey{}, cause)
}

func origin(ctx context.Context) (actor, cause string) {
	if cause, reacting := ctx.Value(causeKey{}).(string); reacting {
		return "", cause
	}
	caller := httpkit.CallerOf(ctx)
	if caller.User == "" && caller.Key != 0 {
		return "key:" + strconv.FormatInt(caller.Key, 10), httpkit.RequestID(ctx)
	}
	return caller.User, httpkit.RequestID(ctx)
}
