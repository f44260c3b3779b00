package pglog

import (
	"context"
	"strconv"
	"time"

	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const (
	channel      = "eventlog" // as in append_events
	pollInterval = 2 * time.Second
)

// Wait implements eventlog.Log.
func (l *Log) Wait(ctx context.Context, after eventlog.Position) error {
	return l.head.Wait(ctx, after, l.closed)
}

// follow learns of other processes' appends.
func (l *Log) follow(ctx context.Context, url string) {
	var missed wait.Signal
	wake := missed.Next()
	l.running.Go(func() {
		postgres.Listen(ctx, url, channel, func(payload string) {
			if position, err := strconv.ParseInt(payload, 10, 64); err == nil {
				l.onNotification(eventlog.Position(position))
			} else {
				missed.Broadcast()
			}
		})
	})
	for wait.Sleep(ctx, pollInterval, wake) {
		wake = missed.Next()
		_, _ = l.Head(ctx) // the next poll tries again
	}
}

// onNotification waits for a running commit. Its NOTIFY often arrives before its reply,
// and would make readers query for events that are about to be cached.
func (l *Log) onNotification(position eventlog.Position) {
	if position > l.head.Position() {
		l.committing.Lock()
		defer l.committing.Unlock()
		l.head.Raise(position)
	}
}
