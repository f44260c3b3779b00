package commands

import (
	"context"
	"strconv"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/http/idempotency"
)

type causeKey struct{}

// CausedBy names what the server is reacting to, for the events that follow.
func CausedBy(ctx context.Context, cause string) context.Context {
	return context.WithValue(Repeatable(ctx), causeKey{}, cause)
}

func origin(ctx context.Context) (actor, cause string, err error) {
	if cause, reacting := ctx.Value(causeKey{}).(string); reacting {
		return "", cause, nil
	}
	caller := access.CallerOf(ctx)
	if actor = caller.User; actor == "" && caller.Key != 0 {
		actor = "key:" + strconv.FormatInt(caller.Key, 10)
	}
	if attempt := idempotency.From(ctx); attempt != nil {
		cause, err = attempt.Cause()
		return actor, cause, err
	}
	return actor, httpkit.RequestID(ctx), nil
}
