// Package memory shares one budget among all work that grows with its input.
//
// Work estimates what it will hold, and takes that share before it allocates:
//
//	share, err := memory.Take(ctx, "Tiling the image", 4*pixels)
//	if err != nil {
//		return err
//	}
//	defer share.Release()
//
// The budget is the process's, as the memory is. Until Limit sets one, every share is granted.
package memory

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

// ErrNeverFits is in the error for work that needs more than the whole budget.
var ErrNeverFits = errors.New("--memory")

// Budget grants shares in the order of their requests. A request passes one
// that waits only if that cannot delay it. A nil Budget is unlimited.
type Budget struct {
	// reserve is for small shares alone, so that readers need not wait for a bake.
	main, reserve pool

	mu      sync.Mutex
	turns   uint64
	held    map[*Share]struct{}
	waiting []*Share // by turn
}

type pool struct{ size, used int64 }

// New makes a budget whose shares add up to at most size bytes.
func New(size int64) *Budget {
	return &Budget{main: pool{size: size - size/8}, reserve: pool{size: size / 8}, held: map[*Share]struct{}{}}
}

// Share is a part of the budget that some work holds. A nil Share holds nothing.
type Share struct {
	budget  *Budget
	parent  *Share // the share of the work that this is a step of
	turn    uint64 // the parent's, if there is one
	bytes   int64
	from    *pool
	granted chan struct{}
}

var process atomic.Pointer[Budget]

type shareKey struct{}

// With returns a context whose work draws on b in place of the process's budget.
func With(ctx context.Context, b *Budget) context.Context {
	return context.WithValue(ctx, shareKey{}, &Share{budget: b})
}

// Context returns the context for the work that holds s. Work that takes a
// further share while it holds one must use it, or the two may wait for each other.
func (s *Share) Context(ctx context.Context) context.Context {
	if s == nil {
		return ctx
	}
	return context.WithValue(ctx, shareKey{}, s)
}

// Take waits for a share, until ctx ends. If the share can never fit, it fails at
// once with a fault.TooLarge that wraps ErrNeverFits and begins with what, such as "Baking the book".
func Take(ctx context.Context, what string, bytes int64) (*Share, error) {
	s := newShare(ctx, bytes)
	if s == nil {
		return nil, nil
	}
	if err := s.check(what); err != nil {
		return nil, err
	}
	return s.await(ctx, true)
}

// TakeUpTo is Take for work that must not be refused: it takes all that there is,
// if it needs more. It fails only when ctx ends.
func TakeUpTo(ctx context.Context, bytes int64) (*Share, error) {
	s := newShare(ctx, min(bytes, Room(ctx)))
	if s == nil {
		return nil, nil
	}
	return s.await(ctx, false)
}

// Check refuses what Take would refuse, and takes nothing. It is for work that comes later.
func Check(ctx context.Context, what string, bytes int64) error {
	if s := newShare(ctx, bytes); s != nil {
		return s.check(what)
	}
	return nil
}

// Room is the largest share that the work of ctx can ever take.
func Room(ctx context.Context) int64 {
	s := newShare(ctx, 0)
	if s == nil {
		return 1 << 62
	}
	return max(0, s.budget.main.size-s.enclosing())
}

func newShare(ctx context.Context, bytes int64) *Share {
	s := &Share{budget: process.Load(), bytes: max(bytes, 0), granted: make(chan struct{})}
	if outer, ok := ctx.Value(shareKey{}).(*Share); ok {
		s.budget, s.parent = outer.budget, outer
	}
	if s.budget == nil {
		return nil
	}
	return s
}

// enclosing is what the work that s is a step of holds.
func (s *Share) enclosing() (bytes int64) {
	s.budget.mu.Lock()
	defer s.budget.mu.Unlock()
	for outer := s.parent; outer != nil; outer = outer.parent {
		if outer.from != nil {
			bytes += outer.bytes
		}
	}
	return bytes
}

func (s *Share) check(what string) error {
	needed, most := s.bytes+s.enclosing(), s.budget.main.size
	if needed <= most {
		return nil
	}
	return fault.New(fault.TooLarge, "%s needs about %s of memory, and this server has %s for one piece of work (%w)",
		what, humanize.IBytes(uint64(needed)), humanize.IBytes(uint64(most)), ErrNeverFits)
}

func (s *Share) await(ctx context.Context, mayRefuse bool) (*Share, error) {
	if s.budget.enqueue(s) {
		return s, nil
	}
	resume, err := wait.Idle(ctx)
	defer resume()
	if err == nil || !mayRefuse {
		select {
		case <-s.granted:
			return s, nil
		case <-ctx.Done():
			err = context.Cause(ctx)
		}
	}
	s.Release()
	return nil, err
}

// Release gives the share back. A second call does nothing.
func (s *Share) Release() {
	if s == nil {
		return
	}
	b := s.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	if s.from != nil {
		s.from.used, s.from = s.from.used-s.bytes, nil
		delete(b.held, s)
	} else if i := slices.Index(b.waiting, s); i >= 0 {
		b.waiting = slices.Delete(b.waiting, i, i+1)
	}
	b.dispatch()
}

// Shrink gives back all of the share but so many bytes.
func (s *Share) Shrink(bytes int64) {
	if s == nil {
		return
	}
	s.budget.mu.Lock()
	defer s.budget.mu.Unlock()
	if bytes = max(bytes, 0); s.from != nil && bytes < s.bytes {
		s.from.used, s.bytes = s.from.used-s.bytes+bytes, bytes
		s.budget.dispatch()
	}
}

func (b *Budget) enqueue(s *Share) (granted bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.turns++
	s.turn = b.turns
	for outer := s.parent; outer != nil; outer = outer.parent {
		if outer.from != nil {
			s.turn = outer.turn
		}
	}
	at, _ := slices.BinarySearchFunc(b.waiting, s.turn+1, func(w *Share, turn uint64) int { return cmp.Compare(w.turn, turn) })
	b.waiting = slices.Insert(b.waiting, at, s)
	b.dispatch()
	return s.from != nil
}

// dispatch grants what can be granted.
func (b *Budget) dispatch() {
	for len(b.waiting) > 0 && (b.grantSmall(b.waiting[0]) || b.grantFirst(b.waiting[0])) {
		b.waiting = slices.Delete(b.waiting, 0, 1)
	}
	if len(b.waiting) < 2 {
		return
	}
	// The first goes when all older work has ended, if younger work leaves it this room.
	first := b.waiting[0]
	spare := b.main.size - first.bytes
	for s := range b.held {
		if s.from == &b.main && s.turn >= first.turn {
			spare -= s.bytes
		}
	}
	b.waiting = slices.DeleteFunc(b.waiting, func(s *Share) bool {
		if b.grantSmall(s) {
			return true
		}
		if s == first || s.bytes > spare || !b.main.fits(s) {
			return false
		}
		spare -= s.bytes
		return b.grant(s, &b.main)
	})
}

func (p *pool) fits(s *Share) bool { return p.used+s.bytes <= p.size }

func (b *Budget) grantSmall(s *Share) bool {
	return s.bytes <= b.reserve.size/2 && b.reserve.fits(s) && b.grant(s, &b.reserve)
}

// grantFirst overdraws the budget if that is the only way on.
func (b *Budget) grantFirst(s *Share) bool {
	return (b.main.fits(s) || b.allHoldersWait()) && b.grant(s, &b.main)
}

// allHoldersWait reports whether no memory will be given back until a waiter goes on.
func (b *Budget) allHoldersWait() bool {
	stuck := map[*Share]bool{}
	for _, s := range b.waiting {
		for outer := s.parent; outer != nil; outer = outer.parent {
			stuck[outer] = true
		}
	}
	for s := range b.held {
		if s.from == &b.main && !stuck[s] {
			return false
		}
	}
	return true
}

func (b *Budget) grant(s *Share, from *pool) bool {
	from.used += s.bytes
	s.from, b.held[s] = from, struct{}{}
	close(s.granted)
	return true
}

// Usage is a budget's state at one moment.
type Usage struct {
	Size, Used int64 // bytes
	Waiting    int   // requests
}

// Usage is all zero for an unlimited budget.
func (b *Budget) Usage() Usage {
	if b == nil {
		return Usage{}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return Usage{Size: b.main.size + b.reserve.size, Used: b.main.used + b.reserve.used, Waiting: len(b.waiting)}
}
