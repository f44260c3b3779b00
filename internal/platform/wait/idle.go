package wait

import "context"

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
