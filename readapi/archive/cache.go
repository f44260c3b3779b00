package archive

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/hashicorp/golang-lru/v2/simplelru"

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

// Cache is an LRU cache of public responses, up to a size in bytes. Before each
// hit it evicts all that the read model has changed,
// so a rebake or takedown needs no message of its own to reach every node.
type Cache struct {
	changes  Changes
	capacity int64

	syncing sync.Mutex
	synced  atomic.Int64 // the position up to which changes are evicted

	mu        sync.Mutex
	entries   *simplelru.LRU[cacheKey, *response]
	size      int64
	evictions uint64
}

func (re *response) size() int64 { return re.entity.Size() + entryOverhead }

// NewCache makes a cache of at most capacity bytes.
func NewCache(capacity int64, changes Changes) *Cache {
	c := &Cache{changes: changes, capacity: capacity}
	c.entries, _ = simplelru.NewLRU(math.MaxInt, func(_ cacheKey, re *response) { c.size -= re.size() }) // it fails only for a size below 1
	return c
}

func (c *Cache) get(ctx context.Context, key cacheKey) *response {
	if !c.catchUp(ctx) {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	re, _ := c.entries.Get(key)
	return re
}

// catchUp evicts what has changed. It reports false while this node cannot know that.
func (c *Cache) catchUp(ctx context.Context) bool {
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
		return false // the uncached path reports the error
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
	for _, key := range c.entries.Keys() {
		if re, _ := c.entries.Peek(key); len(works) >= maxChanges || slices.ContainsFunc(re.works, func(work uuid.UUID) bool { return changed[work] }) {
			c.entries.Remove(key)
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

func (c *Cache) put(key cacheKey, re *response, generation uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if generation != c.evictions || re.size() > c.capacity || c.entries.Contains(key) {
		return
	}
	c.entries.Add(key, re)
	for c.size += re.size(); c.size > c.capacity; {
		c.entries.RemoveOldest()
	}
}
