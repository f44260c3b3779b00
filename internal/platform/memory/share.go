package memory

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

// ErrNeverFits is in the error for work that needs more than the whole budget.
var ErrNeverFits = errors.New("--memory")

// Share is a part of the budget that some work holds. A nil Share holds nothing.
type Share struct {
	budget   *Budget
	parent   *Share // the share of the work that this is a step of
	bytes    int64
	total    int64 // with those of its parents
	restarts bool  // its work starts again, and does not wait

	turn    uint64 // the parent's, if there is one
	from    *pool
	granted chan struct{}
}

var process atomic.Pointer[Budget]

// holder is what a context knows of the memory that its work holds.
type holder interface{ innermost() *Share }

type holderKey struct{}

func (s *Share) innermost() *Share { return s }

// With returns a context whose work draws on b in place of the process's budget.
func With(ctx context.Context, b *Budget) context.Context { return (&Share{budget: b}).Context(ctx) }

// Context returns the context for the work that holds s. Work that takes a
// further share while it holds one must use it, or the two may wait for each other.
func (s *Share) Context(ctx context.Context) context.Context {
	if s == nil {
		return ctx
	}
	return context.WithValue(ctx, holderKey{}, s)
}

// heldIn is the last share that the work of ctx took. It has no bytes if there is none.
func heldIn(ctx context.Context) *Share {
	if h, ok := ctx.Value(holderKey{}).(holder); ok {
		return h.innermost()
	}
	return &Share{budget: process.Load()}
}

// Take waits for a share, until ctx ends. If the share can never fit, it fails at
// once with a fault.TooLarge that wraps ErrNeverFits and begins with what, such as "Baking the book".
func Take(ctx context.Context, what string, bytes int64) (*Share, error) {
	outer := heldIn(ctx)
	if outer.budget == nil {
		return nil, nil
	}
	if err := outer.check(what, bytes); err != nil {
		return nil, err
	}
	s := outer.child(bytes)
	if err := s.await(ctx, false); err != nil {
		return nil, err
	}
	return s, nil
}

// Release gives the share back. A second call does nothing.
func (s *Share) Release() {
	if s != nil {
		s.budget.release(s)
	}
}

func (s *Share) child(bytes int64) *Share {
	bytes = max(bytes, 0)
	return &Share{budget: s.budget, parent: s, bytes: bytes, total: s.total + bytes, granted: make(chan struct{})}
}

// room is the most that can ever be taken beside s.
func (s *Share) room() int64 { return s.budget.main.size - s.total }

func (s *Share) check(what string, more int64) error {
	if more <= s.room() {
		return nil
	}
	return fault.New(fault.TooLarge, "%s needs about %s of memory, and this server has %s for one piece of work (%w)",
		what, humanize.IBytes(uint64(s.total+more)), humanize.IBytes(uint64(s.budget.main.size)), ErrNeverFits)
}

// longestUrgentWait ends a deadlock that the budget cannot see: a read model waits with a
// database connection, and the work that holds the memory may need that.
const longestUrgentWait = 3 * time.Minute

func (s *Share) await(ctx context.Context, urgent bool) error {
	if !s.budget.enqueue(s, urgent) {
		if urgent {
			defer time.AfterFunc(longestUrgentWait, func() { s.budget.force(s) }).Stop()
		}
		resume, err := wait.Idle(ctx)
		defer resume()
		if err == nil {
			select {
			case <-s.granted:
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
		if err != nil {
			s.Release()
			return err
		}
	}
	collectBefore(s.bytes)
	return nil
}
