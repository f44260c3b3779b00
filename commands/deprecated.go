package commands

import "context"

// Yielding returns ctx.
//
// Deprecated: return the result from the decision, with [UpdateWithResult].
func Yielding[T any](ctx context.Context, _ *T) context.Context { return ctx }
