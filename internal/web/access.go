package web

import (
	"context"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/httpkit"
)

func sees(ctx context.Context, standing access.Standing) bool {
	return access.Decide(httpkit.CallerOf(ctx), standing).Visible()
}

// unlessRefused drops an error that says only that the caller gets no such thing.
func unlessRefused(err error) error {
	if status, _ := httpkit.Status(err); status < http.StatusInternalServerError {
		return nil
	}
	return err
}

func clearance(ctx context.Context) record.Secrecy { return record.Clearance(httpkit.CallerOf(ctx)) }
