package commands

import (
	"context"
	"strconv"

	"pressmark/domain/access"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/http/idempotency"
)

type causeKey struct{}

// Authorize starts a use case. It refuses a caller who is in none of the groups
// (with no groups, an anonymous one), and makes the caller the actor of the
// events that are recorded under the returned context.
func Authorize(ctx context.Context, caller access.Caller, groups ...access.Group) (context.Context, error) {
	return access.NewContext(ctx, caller), caller.Require(groups...)
}

// CausedBy is for work that no caller asked for, such as a job. The events
// that follow have this cause and no actor.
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
