package web

import (
	"context"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
)

func sees(ctx context.Context, standing access.Standing) bool {
	return access.Decide(httpkit.CallerOf(ctx), standing).Visible()
}

// unlessRefused drops an error that says only that the caller gets no such thing.
func unlessRefused(err error) error {
	switch fault.KindOf(err) {
	case fault.NotFound, fault.Gone, fault.Forbidden:
		return nil
	}
	return err
}
