package public

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/record"
)

func callerOf(r *http.Request) access.Caller { return access.CallerOf(r.Context()) }

func canSee(ctx context.Context, standing access.Standing) bool {
	return access.Decide(access.CallerOf(ctx), standing).Visible()
}

func clearance(ctx context.Context) record.Secrecy { return record.Clearance(access.CallerOf(ctx)) }
