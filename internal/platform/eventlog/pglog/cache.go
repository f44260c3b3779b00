package pglog

import (
	"context"
	"slices"
	"sync"
	"time"

	"pressmark/internal/platform/eventlog"
)

const (
	// cacheTTL is long enough for the readers that keep up.
	cacheTTL = time.Second
	// maxCacheBytes bounds the bytes kept, counting eventOverhead for each event.
	maxCacheBytes = 4 << 20
	eventOverhead = 256
)

// Tail implements eventlog.Log.
func (l *Log) Tail(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Recorded, error) {
	if events := l.cache.get(after, limit, time.Now()); len(events) > 0 {
		return events, nil
	}
	return l.ReadAll(ctx, after, limit)
}

// tailCache holds the events that this process has just committed, so that each
// read model need not fetch them. Their positions have no gap.
type tailCache struct {
	mu     sync.Mutex
	events []eventlog.Recorded
	size   int
	since  time.Time
}

// add empties the cache first after another process's append, and when full or old.
func (r *tailCache) add(events []eventlog.Recorded, now time.Time) {
	if len(events) == 0 {
		return
	}
	size := 0
	for _, e := range events {
		size += len(e.Data) + eventOverhead
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	follows := len(r.events) > 0 && r.events[len(r.events)-1].Position+1 == events[0].Position
	if !follows || r.size+size > maxCacheBytes || now.Sub(r.since) > cacheTTL {
		r.events, r.size, r.since = nil, 0, now
	}
	if size <= maxCacheBytes {
		r.events, r.size = append(r.events, events...), r.size+size
	}
}

// get returns nothing unless the very next event is cached.
func (r *tailCache) get(after eventlog.Position, limit int, now time.Time) []eventlog.Recorded {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.events) == 0 || now.Sub(r.since) > cacheTTL {
		return nil
	}
	from := int(after + 1 - r.events[0].Position)
	if from < 0 || from >= len(r.events) {
		return nil
	}
	return slices.Clone(r.events[from:][:min(limit, len(r.events)-from)])
}
