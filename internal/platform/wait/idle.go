package wait

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"
)

// Place is a request's share of the work that a server does at once.
type Place interface {
	// Leave gives the place back until resume is called. It fails if too many wait already.
	Leave() (resume func(), err error)
}

type placeKey struct{}

// WithPlace returns a context in which Idle gives back place.
func WithPlace(ctx context.Context, place Place) context.Context {
	return context.WithValue(ctx, placeKey{}, place)
}

// Idle marks the request of ctx as only waiting: another may work in its place
// until resume, which takes one again and cannot fail. Outside a request it does
// nothing. Call it only once it is clear that there is something to wait for.
//
// If too many requests wait already, the error is a refusal for the caller, and the
// request keeps its place. A wait that must not fail may ignore it: resume is never nil.
func Idle(ctx context.Context) (resume func(), err error) {
	if place, ok := ctx.Value(placeKey{}).(Place); ok {
		return place.Leave()
	}
	return func() {}, nil
}

// Acquire takes a weight of a semaphore, and is Idle if it has to wait.
func Acquire(ctx context.Context, s *semaphore.Weighted, weight int64) error {
	if s.TryAcquire(weight) {
		return nil
	}
	resume, err := Idle(ctx)
	if err != nil {
		return err
	}
	defer resume()
	return s.Acquire(ctx, weight)
}

// Poll calls try until it is done or fails, or ctx ends. It is Idle from the first pause on.
func Poll(ctx context.Context, pause func() time.Duration, try func() (done bool, err error)) error {
	if done, err := try(); done || err != nil {
		return err
	}
	resume, err := Idle(ctx)
	if err != nil {
		return err
	}
	defer resume()
	for Sleep(ctx, pause(), nil) {
		if done, err := try(); done || err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Slowing gives pauses that double from first up to last.
func Slowing(first, last time.Duration) func() time.Duration {
	return func() (pause time.Duration) {
		pause, first = first, min(2*first, last)
		return pause
	}
}
