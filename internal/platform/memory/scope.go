package memory

import (
	"context"
	"errors"
	"sync"
)

const (
	// free is what a scope may hold without asking, so that most requests never do.
	free = 256 << 10
	// leastShare keeps work that grows by small steps from asking at each.
	leastShare = 1 << 20
)

// scope collects the shares of one piece of work. It keeps the most that it has held at once.
type scope struct {
	outer  *Share
	urgent bool
	// restart ends the attempt of a Run. It is nil in a scope that waits.
	restart context.CancelFunc

	mu    sync.Mutex
	last  *Share // each share is the parent of the next
	used  int64
	short int64 // what a Run needed and could not get
	ended bool
}

func (c *scope) innermost() *Share {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last
}

func scopeOf(ctx context.Context) *scope {
	c, _ := ctx.Value(holderKey{}).(*scope)
	return c
}

func (c *scope) begin(ctx context.Context) context.Context {
	c.outer = heldIn(ctx)
	c.last = c.outer
	return context.WithValue(ctx, holderKey{}, c)
}

func (c *scope) end() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.ended = true; c.last != c.outer; c.last = c.last.parent {
		c.last.Release()
	}
}

// running reports whether c is that of a Run under way.
func (c *scope) running() bool {
	if c == nil || c.restart == nil {
		return false
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return !c.ended
}

// Scope begins work whose calls of Hold wait for memory, and last until end. So
// that nothing deadlocks, it must not wait for a lock or a read model while it holds any.
func Scope(ctx context.Context) (_ context.Context, end func()) {
	outer := scopeOf(ctx)
	if outer.running() {
		return ctx, Step(ctx)
	}
	c := &scope{urgent: outer != nil && outer.urgent}
	return c.begin(ctx), c.end
}

// UrgentScope is Scope for work that must not fail, and that others wait for. It goes
// first, and where it needs more than there is, it takes all and goes on alone.
func UrgentScope(ctx context.Context) (_ context.Context, end func()) {
	c := &scope{urgent: true}
	return c.begin(ctx), c.end
}

var errShort = errors.New("the work starts again once there is memory for it")

// Run is a scope for work that can start again, and so may take locks. Its calls of
// Hold never wait. If one cannot be met, it fails and work's context ends; Run then
// waits for what was needed, holding nothing, and calls work again.
func Run(ctx context.Context, work func(context.Context) error) error {
	if scopeOf(ctx).running() {
		return work(ctx)
	}
	for prepaid := int64(0); ; {
		short, err := attempt(ctx, prepaid, work)
		if err == nil || short == 0 {
			return err
		}
		prepaid = max(short+short/16, 2*prepaid) // work that grows as it goes should not start again at each step
	}
}

func attempt(ctx context.Context, prepaid int64, work func(context.Context) error) (short int64, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c := &scope{restart: cancel}
	ctx = c.begin(ctx)
	defer c.end()
	if prepaid > 0 {
		s := c.outer.child(min(prepaid, c.outer.room()))
		if err := s.await(ctx, false); err != nil {
			return 0, err
		}
		c.last = s
	}
	err = work(ctx)
	return c.short, err
}

// Hold adds bytes to what the work of ctx holds. It fails as Take does. Outside a
// scope it does nothing. Only the work of a Run may call it from several goroutines.
func Hold(ctx context.Context, what string, bytes int64) error {
	c := scopeOf(ctx)
	if c == nil || c.outer.budget == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ended {
		return nil
	}
	err := c.grow(ctx, what, c.used+bytes)
	if err == nil {
		c.used += bytes
	}
	return err
}

func (c *scope) grow(ctx context.Context, what string, used int64) error {
	held := c.last.total - c.outer.total
	if used <= max(held, free) || c.urgent && c.last.room() <= 0 {
		return nil
	}
	if err := c.last.check(what, used-held); err != nil && !c.urgent {
		return err
	}
	s := c.last.child(min(max(used-held, held/16, leastShare), c.last.room()))
	if s.restarts = c.restart != nil; !s.restarts {
		if err := s.await(ctx, c.urgent); err != nil {
			return err
		}
	} else if c.short > 0 || !s.budget.enqueue(s, false) {
		s.Release()
		c.short = max(c.short, used)
		c.restart()
		return errShort
	} else {
		collectBefore(s.bytes)
	}
	c.last = s
	return nil
}

// Step begins a part of the work, such as one page of a book. What is held from now until
// end can be used again by the next part.
func Step(ctx context.Context) (end func()) {
	c := scopeOf(ctx)
	if c == nil {
		return func() {}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	before := c.used
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.used = before
	}
}

// Release ends the scope of ctx early, for work that goes on to wait for something else.
func Release(ctx context.Context) {
	if c := scopeOf(ctx); c != nil {
		c.end()
	}
}
