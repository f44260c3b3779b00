package eventlog

import (
	"context"
	"sync/atomic"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

// ErrClosed is what a store returns once it is closed.
var ErrClosed = fault.New(fault.Unavailable, "the event log is closed")

// Watermark is the highest position that a store has seen. The zero value is ready.
type Watermark struct {
	position atomic.Int64
	raised   wait.Signal
}

// Position never goes back.
func (w *Watermark) Position() Position { return Position(w.position.Load()) }

// Raise does nothing unless the position is higher.
func (w *Watermark) Raise(to Position) {
	for known := w.position.Load(); int64(to) > known; known = w.position.Load() {
		if w.position.CompareAndSwap(known, int64(to)) {
			w.raised.Broadcast()
		}
	}
}

// Wait returns once the mark is past after, ctx has ended or the store is closed.
func (w *Watermark) Wait(ctx context.Context, after Position, closed <-chan struct{}) error {
	for {
		raised := w.raised.Next()
		if w.Position() > after {
			return nil
		}
		select {
		case <-raised:
		case <-closed:
			return ErrClosed
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
