package web

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/httpkit"
)

func sees(ctx context.Context, standing access.Standing) bool {
	return access.Decide(httpkit.CallerOf(ctx), standing).Visible()
}

func clearance(ctx context.Context) record.Secrecy { return record.Clearance(httpkit.CallerOf(ctx)) }
