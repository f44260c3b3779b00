package public

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/record"
)

func sees(ctx context.Context, standing access.Standing) bool {
	return access.Decide(access.CallerOf(ctx), standing).Visible()
}

func clearance(ctx context.Context) record.Secrecy { return record.Clearance(access.CallerOf(ctx)) }
