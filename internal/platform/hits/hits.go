// Package hits counts reads in memory and adds them to the tables of hits and of
// usage in the background, so that no request waits for the database to count it.
package hits

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

const (
	flushEvery = 2 * time.Second
	keepDays   = 31
)

// Counter collects hits. The zero value is ready.
type Counter struct {
	mu     sync.Mutex
	counts map[uuid.UUID]tally
}

// tally has the hits that order search results, and the views and downloads of people.
type tally struct{ hits, views, downloads int64 }

// Count adds one hit to each work.
func (c *Counter) Count(works ...uuid.UUID) { c.add(tally{hits: 1}, works) }

func (c *Counter) add(more tally, works []uuid.UUID) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.counts == nil {
		c.counts = map[uuid.UUID]tally{}
	}
	for _, work := range works {
		t := c.counts[work]
		c.counts[work] = tally{t.hits + more.hits, t.views + more.views, t.downloads + more.downloads}
	}
}

// Run stores the counts until ctx ends, and once more then. Counts that
// cannot be stored are dropped, since no more than statistics depend on them.
func (c *Counter) Run(ctx context.Context, db *sqlx.DB, logger *slog.Logger) {
	ticks := time.Tick(flushEvery)
	for running := true; running; {
		select {
		case <-ctx.Done():
			running = false
		case <-ticks:
		}
		if err := c.flush(context.WithoutCancel(ctx), db); err != nil {
			logger.Warn("hit counts were not stored", "error", err)
		}
	}
}

func (c *Counter) flush(ctx context.Context, db *sqlx.DB) error {
	c.mu.Lock()
	counted := c.counts
	c.counts = nil
	c.mu.Unlock()
	if len(counted) == 0 {
		return nil
	}
	var works []uuid.UUID
	var counts, views, downloads []int64
	for work, t := range counted {
		works, counts, views, downloads = append(works, work), append(counts, t.hits), append(views, t.views), append(downloads, t.downloads)
	}
	ctx, cancel := context.WithTimeout(ctx, flushEvery)
	defer cancel()
	// Rows are locked in order of their work, so that two nodes cannot deadlock.
	_, err := db.ExecContext(ctx, `
		WITH old AS (DELETE FROM hits WHERE work = ANY($1) AND day < current_date - $3::integer)
		INSERT INTO hits SELECT work, current_date, count FROM unnest($1::uuid[], $2::bigint[]) AS new (work, count) WHERE count > 0 ORDER BY work
		ON CONFLICT (work, day) DO UPDATE SET count = hits.count + excluded.count`, pq.Array(works), pq.Array(counts), keepDays)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `
		INSERT INTO monthly_usage AS u SELECT work, `+thisMonth+`, views, downloads
		FROM unnest($1::uuid[], $2::bigint[], $3::bigint[]) AS new (work, views, downloads) WHERE views + downloads > 0 ORDER BY work
		ON CONFLICT (work, month) DO UPDATE SET views = u.views + excluded.views, downloads = u.downloads + excluded.downloads`,
		pq.Array(works), pq.Array(views), pq.Array(downloads))
	return err
}
