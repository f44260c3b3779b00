package archive

import (
	"container/list"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"pressmark/internal/platform/eventlog"
)

const (
	// entryOverhead is roughly what an entry takes beside its body.
	entryOverhead = 1024
	// maxChanges is how many changed works are evicted one by one. With more,
	// the whole cache is dropped.
	maxChanges = 5000
)

// Changes tells a cache what happens in the archive, on whichever node.
type Changes struct {
	// Checkpoint is how far the read model is. It is called on every hit.
	Checkpoint func() (pos eventlog.Position, fresh bool)
	// Since lists the works that changed past a position.
	Since func(ctx context.Context, after eventlog.Position, limit int) ([]uuid.UUID, error)
}

// Cache holds the most recently used public bodies, up to a size. Before each
// hit it makes sure that it has evicted all that the read model has changed,
// so a rebake or takedown needs no message of its own to reach every node.
type Cache struct {
	changes  Changes
	capacity int64

	syncing sync.Mutex
	synced  atomic.Int64 // the position up to which changes are evicted

	mu        sync.Mutex
	entries   map[address]*list.Element
	recency   list.List
	size      int64
	evictions uint64
}

type cached struct {
	address   address
	rendition *rendition
}

func (c cached) size() int64 { return c.rendition.entity.Size() + entryOverhead }

// NewCache makes a cache of at most capacity bytes.
func NewCache(capacity int64, changes Changes) *Cache {
	return &Cache{changes: changes, capacity: capacity, entries: map[address]*list.Element{}}
}

func (c *Cache) get(ctx context.Context, a address) *rendition {
	if !c.current(ctx) {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	element := c.entries[a]
	if element == nil {
		return nil
	}
	c.recency.MoveToFront(element)
	entry, _ := element.Value.(cached)
	return entry.rendition
}

// current is false while this node cannot know what has changed.
func (c *Cache) current(ctx context.Context) bool {
	pos, fresh := c.changes.Checkpoint()
	if !fresh || int64(pos) <= c.synced.Load() {
		return fresh
	}
	c.syncing.Lock()
	defer c.syncing.Unlock()
	if int64(pos) <= c.synced.Load() {
		return true
	}
	changed, err := c.changes.Since(ctx, eventlog.Position(c.synced.Load()), maxChanges)
	if err != nil {
		return false // the uncached path reports the fault
	}
	c.evict(changed)
	c.synced.Store(int64(pos))
	return true
}

func (c *Cache) evict(works []uuid.UUID) {
	if len(works) == 0 {
		return
	}
	changed := make(map[uuid.UUID]bool, len(works))
	for _, work := range works {
		changed[work] = true
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.evictions++
	for _, element := range c.entries {
		entry, _ := element.Value.(cached)
		if len(works) >= maxChanges || slices.ContainsFunc(entry.rendition.works, func(work uuid.UUID) bool { return changed[work] }) {
			c.remove(element)
		}
	}
}

// generation is taken before rendering and handed to put, which drops a body
// that may have been read before an eviction meant for it.
func (c *Cache) generation() uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.evictions
}

func (c *Cache) put(a address, re *rendition, generation uint64) {
	entry := cached{a, re}
	c.mu.Lock()
	defer c.mu.Unlock()
	if generation != c.evictions || entry.size() > c.capacity || c.entries[a] != nil {
		return
	}
	c.entries[a] = c.recency.PushFront(entry)
	for c.size += entry.size(); c.size > c.capacity; {
		c.remove(c.recency.Back())
	}
}

func (c *Cache) remove(element *list.Element) {
	entry, _ := c.recency.Remove(element).(cached)
	delete(c.entries, entry.address)
	c.size -= entry.size()
}
