// Package relay runs work through Watermill's Router when the work is pulled
// from a database, not pushed by a broker.
package relay

import (
	"context"
	"fmt"
	"log/slog"
	"sync"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"
)

// Deliver hands work to a route's handler, waits for it, and returns its error
// or panic. It may be called concurrently.
type Deliver[T any] func(ctx context.Context, work T) error

// Route joins a source of work to its handler.
type Route[T any] struct {
	Name string
	// Feed finds work until ctx ends. The Router neither orders nor retries,
	// so both are up to Feed.
	Feed   func(ctx context.Context, deliver Deliver[T])
	Handle func(ctx context.Context, work T) error
}

// Run returns once ctx has ended and every Feed has returned.
func Run[T any](ctx context.Context, logger *slog.Logger, routes ...Route[T]) error {
	// Feeds report failures themselves, with more to say than the Router has.
	quiet := map[slog.Level]slog.Level{slog.LevelDebug: slog.LevelDebug - 1, slog.LevelInfo: slog.LevelDebug - 1, slog.LevelError: slog.LevelDebug}
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NewSlogLoggerWithLevelMapping(logger, quiet))
	if err != nil {
		return err
	}
	router.AddMiddleware(keepOutcome[T], middleware.Recoverer)
	var feeds sync.WaitGroup
	defer feeds.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	names := map[string]bool{}
	for _, route := range routes {
		if names[route.Name] {
			return fmt.Errorf("two handlers are named %q", route.Name)
		}
		names[route.Name] = true
		router.AddConsumerHandler(route.Name, route.Name, &subscriber[T]{route.Feed, &feeds}, func(msg *message.Message) error {
			return route.Handle(msg.Context(), parcelOf[T](msg).work)
		})
	}
	if len(routes) == 0 {
		<-ctx.Done()
		return nil
	}
	return router.Run(ctx)
}

// parcel travels in a message's context, so that work is never serialised.
type parcel[T any] struct {
	work    T
	outcome error
}

type parcelKey struct{}

func parcelOf[T any](msg *message.Message) *parcel[T] {
	p, _ := msg.Context().Value(parcelKey{}).(*parcel[T])
	return p
}

// keepOutcome saves the error, which a Nack does not carry.
func keepOutcome[T any](next message.HandlerFunc) message.HandlerFunc {
	return func(msg *message.Message) ([]*message.Message, error) {
		produced, err := next(msg)
		parcelOf[T](msg).outcome = err
		return produced, err
	}
}

type subscriber[T any] struct {
	feed    func(context.Context, Deliver[T])
	running *sync.WaitGroup
}

func (s *subscriber[T]) Subscribe(ctx context.Context, _ string) (<-chan *message.Message, error) {
	messages := make(chan *message.Message)
	s.running.Go(func() {
		defer close(messages)
		s.feed(ctx, func(ctx context.Context, work T) error {
			p := &parcel[T]{work: work}
			msg := message.NewMessage(watermill.NewUUID(), nil)
			msg.SetContext(context.WithValue(ctx, parcelKey{}, p))
			messages <- msg
			select {
			case <-msg.Acked():
			case <-msg.Nacked():
			}
			return p.outcome
		})
	})
	return messages, nil
}

// Close has nothing to do: a feed ends with its context.
func (s *subscriber[T]) Close() error { return nil }
