package search

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"unique"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// workCache is an in-memory copy of the works table, without the cards.
type workCache struct {
	table int64 // its oid, which a rebuild changes

	mu        sync.RWMutex
	position  int64
	works     []*work      // by id; nil for one that is withdrawn or not served
	backlinks [][]backlink // by text id
	facts     []fact       // only ever appended to
	factIDs   map[fact]int32
}

// work never changes, so it may be used without the cache's lock.
type work struct {
	id                        int32
	uuid                      uuid.UUID
	book, derived, restricted bool
	version                   ident.Version
	revised                   int64
	language                  fulltext.Language
	people                    []string // of a restricted work
	facts                     []int32
	links                     []link
}

// backlink leads from a text to a work that has it.
type backlink struct {
	work, owner int32
	field       field
}

func (w *work) in(scope access.Scope) bool {
	return w != nil && (!w.restricted || scope.AllRestricted || (scope.User != "" && slices.Contains(w.people, scope.User)))
}

// freshCache returns a cache at least as new as the table is now.
func (r *Reader) freshCache(ctx context.Context) (*workCache, error) {
	var table, position int64
	err := r.db.QueryRowContext(ctx, `SELECT 'search.works'::regclass::oid, coalesce(max(changed_at), 0) FROM search.works`).Scan(&table, &position)
	if err != nil {
		return nil, fmt.Errorf("search: %w", err)
	}
	r.refreshing.Lock()
	defer r.refreshing.Unlock()
	if r.cache == nil || r.cache.table != table {
		r.cache = &workCache{table: table, factIDs: map[fact]int32{}}
	}
	if r.cache.position >= position {
		return r.cache, nil
	}
	// Other requests wait for the lock, so this one's cancellation must not stop the refresh.
	if err := r.cache.refresh(context.WithoutCancel(ctx), r.db); err != nil {
		r.cache = nil
		return nil, fmt.Errorf("load the works to search: %w", err)
	}
	return r.cache, nil
}

func (c *workCache) refresh(ctx context.Context, db *sqlx.DB) error {
	rows, err := db.QueryContext(ctx, `
		SELECT id, uuid, access <> $2, CASE WHEN access <> $2 THEN people END, changed_at, CASE WHEN NOT withdrawn THEN profile END
		FROM search.works WHERE changed_at > $1`, c.position, access.Open)
	if err != nil {
		return err
	}
	defer rows.Close()
	c.mu.Lock()
	defer c.mu.Unlock()
	for rows.Next() {
		var w work
		var p *profile
		var changed int64
		if err := rows.Scan(&w.id, &w.uuid, &w.restricted, pq.Array(&w.people), &changed, projections.Into(&p)); err != nil {
			return err
		}
		c.position = max(c.position, changed)
		if c.remove(w.id); p != nil {
			c.add(&w, p)
		}
	}
	return rows.Err()
}

func (c *workCache) remove(id int32) {
	if c.works = growTo(c.works, int(id)); c.works[id] == nil {
		return
	}
	for _, l := range c.works[id].links {
		c.backlinks[l.Text] = slices.DeleteFunc(c.backlinks[l.Text], func(f backlink) bool { return f.work == id })
	}
	c.works[id] = nil
}

func (c *workCache) add(w *work, p *profile) {
	w.book, w.derived, w.version, w.revised = p.Book, p.Derived, p.Version, p.Revised
	w.language, w.links, w.facts = unique.Make(p.Language).Value(), slices.Clone(p.Links), make([]int32, len(p.Facts))
	for i, f := range p.Facts {
		id, known := c.factIDs[f]
		if !known {
			id, c.facts = int32(len(c.facts)), append(c.facts, f)
			c.factIDs[f] = id
		}
		w.facts[i] = id
	}
	for _, l := range w.links {
		c.backlinks, c.works = growTo(c.backlinks, int(l.Text)), growTo(c.works, int(l.Owner))
		c.backlinks[l.Text] = append(c.backlinks[l.Text], backlink{w.id, l.Owner, l.Field})
	}
	c.works[w.id] = w
}

// all lists the works in a scope.
func (c *workCache) all(scope access.Scope) []hit {
	c.mu.RLock()
	defer c.mu.RUnlock()
	hits := make([]hit, 0, len(c.works))
	for _, w := range c.works {
		if w.in(scope) {
			hits = append(hits, hit{work: w})
		}
	}
	return hits
}

// knownFacts covers every work taken from the cache so far.
func (c *workCache) knownFacts() []fact {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.facts
}

// growTo extends a slice with zeros until it has the index.
func growTo[T any](s []T, index int) []T {
	if index < len(s) {
		return s
	}
	return append(s, make([]T, index+1-len(s))...)
}
