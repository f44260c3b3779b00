package messaging

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/ThreeDotsLabs/watermill/message"

	"pressmark/internal/platform/postgres"
)

// ErrorLog logs the failures of repeated work, but only the first of an outage.
type ErrorLog struct {
	Logger   *slog.Logger
	Text     string // of each line
	inOutage atomic.Bool
}

// Report takes the outcome of each attempt. Cancelled work has not failed.
func (l *ErrorLog) Report(ctx context.Context, err error, attrs ...any) {
	outage := err != nil && postgres.Outage(err) != nil
	if repeated := l.inOutage.Swap(outage) && outage; err != nil && !repeated && ctx.Err() == nil {
		l.Logger.Error(l.Text, append(attrs, "error", err)...)
	}
}

// Middleware reports each failure with the message's metadata, and logs each
// success at the level debug.
func (l *ErrorLog) Middleware(next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		produced, err := next(msg)
		var attrs []any
		if err != nil || l.Logger.Enabled(msg.Context(), slog.LevelDebug) {
			for _, key := range slices.Sorted(maps.Keys(msg.Metadata)) {
				attrs = append(attrs, key, msg.Metadata[key])
			}
		}
		if l.Report(msg.Context(), err, attrs...); err == nil {
			l.Logger.Debug("a message was handled", attrs...)
		}
		return produced, err
	}
}
