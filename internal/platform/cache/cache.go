// Package cache keeps what was made from the read models, for as long as it is true.
//
// Before each hit it asks how far the models have come, and drops what has changed.
// So no message is needed to reach other nodes, and none can be lost.
package cache

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"pressmark/internal/platform/eventlog"
)

const (
	// entryOverhead is roughly what an entry takes beside its value.
	entryOverhead = 1024
	// maxChanges is how many changed things are evicted one by one. With more, the whole cache is dropped.
	maxChanges = 5000
	// maxRecent is how many evictions may pass while a value is made.
	maxRecent = 64
	// epochLife bounds an entry that names no sources, since it may depend on the time too.
	epochLife = time.Minute
)

// Changes tells a cache what happens, on whichever node. Checkpoint and Epoch are called for every hit.
type Changes struct {
	// Checkpoint is how far the model is that Since asks.
	Checkpoint func() (pos eventlog.Position, fresh bool)
	// Since lists the things that changed past a position.
	Since func(ctx context.Context, after eventlog.Position, limit int) ([]uuid.UUID, error)
	// Epoch differs once any model has changed. Only entries without sources need it.
	Epoch func() int64
}

// Key names an entry. Each user of a cache has kinds of its own.
type Key struct{ Kind, Host, Name string }

// Value is what a cache keeps. It is shared, so nobody may change it.
type Value interface {
	// Size is about what it holds in memory.
	Size() int64
	// Sources are the things that it is made from. With none, it lasts until anything changes.
	Sources() []uuid.UUID
}

type entry struct {
	value   Value
	sources []uuid.UUID
	size    int64
	Ticket
}

// Cache drops the least recently used entries beyond a size in bytes.
type Cache struct {
	changes  Changes
	capacity int64

	syncing sync.Mutex
	synced  atomic.Int64 // the position up to which changes are evicted

	mu        sync.Mutex
	entries   *simplelru.LRU[Key, *entry]
	size      int64
	evictions int
	recent    [maxRecent]changeSet // by the number of the eviction
	loads     map[Key]*load
}

// changeSet is nil for everything.
type changeSet map[uuid.UUID]bool

func (s changeSet) hasAny(ids []uuid.UUID) bool {
	return s == nil || slices.ContainsFunc(ids, func(id uuid.UUID) bool { return s[id] })
}

// New makes a cache of at most capacity bytes.
func New(capacity int64, changes Changes) *Cache {
	c := &Cache{changes: changes, capacity: capacity, loads: map[Key]*load{}}
	c.entries, _ = simplelru.NewLRU(math.MaxInt, func(_ Key, e *entry) { c.size -= e.size }) // it fails only for a size below 1
	return c
}

// Get returns nil if there is no value that is known to be true.
func (c *Cache) Get(ctx context.Context, key Key) Value {
	if !c.catchUp(ctx) {
		return nil
	}
	c.mu.Lock()
	e, found := c.entries.Get(key)
	c.mu.Unlock()
	if !found || len(e.sources) == 0 && (e.epoch != c.changes.Epoch() || time.Since(e.taken) > epochLife) {
		return nil
	}
	return e.value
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
		return false // making the value reports the error
	}
	if len(changed) > 0 {
		c.evict(changed)
	}
	c.synced.Store(int64(pos))
	return true
}

func (c *Cache) evict(ids []uuid.UUID) {
	var changed changeSet
	if len(ids) < maxChanges {
		changed = make(changeSet, len(ids))
		for _, id := range ids {
			changed[id] = true
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent[c.evictions%maxRecent] = changed
	c.evictions++
	for _, key := range c.entries.Keys() {
		if e, _ := c.entries.Peek(key); changed.hasAny(e.sources) {
			c.entries.Remove(key)
		}
	}
}

// Ticket says how things stood before a value was made.
type Ticket struct {
	evictions int
	epoch     int64
	taken     time.Time
}

// Ticket is taken before anything is read for a value, and handed to Put.
func (c *Cache) Ticket() Ticket {
	t := Ticket{taken: time.Now()}
	if c.changes.Epoch != nil {
		t.epoch = c.changes.Epoch()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	t.evictions = c.evictions
	return t
}

// Put drops a value that may have been read before an eviction meant for it.
func (c *Cache) Put(key Key, value Value, t Ticket) {
	e := &entry{value: value, sources: value.Sources(), size: value.Size() + int64(len(key.Name)+len(key.Host)) + entryOverhead, Ticket: t}
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.size > c.capacity || c.evictions-t.evictions > maxRecent {
		return
	}
	for n := t.evictions; n < c.evictions; n++ {
		if c.recent[n%maxRecent].hasAny(e.sources) {
			return
		}
	}
	c.entries.Remove(key)
	c.entries.Add(key, e)
	for c.size += e.size; c.size > c.capacity; {
		c.entries.RemoveOldest()
	}
}
