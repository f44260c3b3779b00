// Package messaging runs Watermill's Router on messages that are pulled from a
// database, not pushed by a broker.
package messaging

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"

	"pressmark/internal/platform/postgres"
)

// Send hands a message to its handler and waits for the Ack or Nack. The Router
// keeps no order, so messages are in order only if they are sent one at a time.
type Send func(msg *message.Message) (acked bool)

// Route joins a source of messages to its handler.
type Route struct {
	Name string
	// Source sends messages until ctx ends.
	Source func(ctx context.Context, send Send)
	// Middleware is listed from the outermost to the innermost.
	Middleware []message.HandlerMiddleware
	Handle     message.NoPublishHandlerFunc
}

// Run returns once ctx has ended and every Source has returned. Inside each
// route's own middleware it adds metrics, unless that is nil, and panic recovery.
func Run(ctx context.Context, logger *slog.Logger, metrics message.HandlerMiddleware, routes ...Route) error {
	if len(routes) == 0 {
		<-ctx.Done()
		return nil
	}
	// The Router's own lines repeat those of ErrorLog, without the metadata.
	quiet := map[slog.Level]slog.Level{slog.LevelDebug: slog.LevelDebug - 1, slog.LevelInfo: slog.LevelDebug - 1, slog.LevelError: slog.LevelDebug}
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NewSlogLoggerWithLevelMapping(logger, quiet))
	if err != nil {
		return err
	}
	var sources sync.WaitGroup
	defer sources.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for _, route := range routes {
		if _, taken := router.Handlers()[route.Name]; taken {
			return fmt.Errorf("two handlers are named %q", route.Name)
		}
		router.AddConsumerHandler(route.Name, route.Name, subscriber{route.Source, &sources}, route.Handle).AddMiddleware(route.Middleware...)
	}
	if metrics != nil {
		router.AddMiddleware(metrics)
	}
	router.AddMiddleware(middleware.Recoverer)
	return router.Run(ctx)
}

// subscriber makes a Source a message.Subscriber.
type subscriber struct {
	source  func(context.Context, Send)
	running *sync.WaitGroup
}

func (s subscriber) Subscribe(ctx context.Context, _ string) (<-chan *message.Message, error) {
	messages := make(chan *message.Message)
	s.running.Go(func() {
		defer close(messages)
		s.source(ctx, func(msg *message.Message) bool {
			msg.SetContext(ctx)
			messages <- msg
			select {
			case <-msg.Acked():
				return true
			case <-msg.Nacked():
				return false
			}
		})
	})
	return messages, nil
}

// Close has nothing to do: a source ends with its context.
func (subscriber) Close() error { return nil }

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
