package cache_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/eventlog"
)

// changeLog stands for the read models: one changed thing at each position.
type changeLog struct {
	changed []uuid.UUID
	stale   bool
}

func (l *changeLog) cache(capacity int64) *cache.Cache {
	return cache.New(capacity, cache.Changes{
		Checkpoint: func() (eventlog.Position, bool) { return eventlog.Position(len(l.changed)), !l.stale },
		Since: func(_ context.Context, after eventlog.Position, _ int) ([]uuid.UUID, error) {
			return l.changed[after:], nil
		},
		Epoch: func() int64 { return int64(len(l.changed)) },
	})
}

type page struct {
	sources []uuid.UUID
	number  int32
}

func (page) Size() int64            { return 15000 }
func (p page) Sources() []uuid.UUID { return p.sources }

func from(sources ...uuid.UUID) page { return page{sources: sources} }

func key(name string) cache.Key { return cache.Key{Name: name} }

func TestTheRecentAreKeptWithinTheSize(t *testing.T) {
	c := new(changeLog).cache(50000)
	for _, name := range []string{"a", "b", "c", "c", "d", "e"} {
		c.Put(key(name), from(uuid.New()), c.Ticket())
		require.NotNil(t, c.Get(t.Context(), key("a")))
	}
	for name, kept := range map[string]bool{"b": false, "c": false, "d": true, "e": true} {
		require.Equal(t, kept, c.Get(t.Context(), key(name)) != nil, name)
	}
}

func TestNothingIsServedThatMayHaveChanged(t *testing.T) {
	var log changeLog
	c, book, leaf := log.cache(1<<20), uuid.New(), uuid.New()
	before := c.Ticket()
	c.Put(key("in book"), from(book, leaf), before)
	c.Put(key("alone"), from(leaf), before)
	c.Put(key("list"), from(), before)
	require.NotNil(t, c.Get(t.Context(), key("list")))

	log.changed = append(log.changed, book)
	require.Nil(t, c.Get(t.Context(), key("in book")))
	require.Nil(t, c.Get(t.Context(), key("list")))
	require.NotNil(t, c.Get(t.Context(), key("alone")))

	c.Put(key("in book"), from(book, leaf), before)
	require.Nil(t, c.Get(t.Context(), key("in book")), "it was made before the change")
	c.Put(key("other"), from(leaf), before)
	require.NotNil(t, c.Get(t.Context(), key("other")), "the change did not concern it")

	log.stale = true
	require.Nil(t, c.Get(t.Context(), key("alone")), "the database is out of reach")
}

func TestWhatNamesNoSourcesExpires(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := new(changeLog).cache(1 << 20)
		c.Put(key("list"), from(), c.Ticket())
		c.Put(key("page"), from(uuid.New()), c.Ticket())
		time.Sleep(2 * time.Minute)
		require.Nil(t, c.Get(t.Context(), key("list")))
		require.NotNil(t, c.Get(t.Context(), key("page")))
	})
}

// crowd starts readers of one page, whose making takes a second. It returns the number of the making that each got.
func crowd(ctx context.Context, c *cache.Cache, made *atomic.Int32, source uuid.UUID, readers int) (wait func() []int32) {
	got := make([]int32, readers)
	var all sync.WaitGroup
	for i := range got {
		all.Go(func() {
			p, _ := cache.Load(ctx, c, key("page"), func() (page, error) {
				number := made.Add(1)
				time.Sleep(time.Second)
				return page{[]uuid.UUID{source}, number}, ctx.Err()
			})
			got[i] = p.number
		})
	}
	synctest.Wait()
	return func() []int32 { all.Wait(); return got }
}

func TestLoad(t *testing.T) {
	run := func(name string, test func(t *testing.T, log *changeLog, c *cache.Cache, made *atomic.Int32, book uuid.UUID)) {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				log := new(changeLog)
				test(t, log, log.cache(1<<20), new(atomic.Int32), uuid.New())
			})
		})
	}
	run("many first readers cause one making", func(t *testing.T, _ *changeLog, c *cache.Cache, made *atomic.Int32, book uuid.UUID) {
		assert.Equal(t, []int32{1, 1, 1, 1}, crowd(t.Context(), c, made, book, 4)())
	})
	run("nobody who comes after a change gets what was begun before it", func(t *testing.T, log *changeLog, c *cache.Cache, made *atomic.Int32, book uuid.UUID) {
		early := crowd(t.Context(), c, made, book, 1)
		log.changed = append(log.changed, book)
		assert.Equal(t, []int32{2, 2, 2}, crowd(t.Context(), c, made, book, 3)())
		assert.Equal(t, []int32{1}, early())
	})
	run("a reader who leaves fails no other", func(t *testing.T, _ *changeLog, c *cache.Cache, made *atomic.Int32, book uuid.UUID) {
		ctx, leave := context.WithCancel(t.Context())
		defer crowd(ctx, c, made, book, 1)()
		others := crowd(t.Context(), c, made, book, 2)
		leave()
		assert.Equal(t, []int32{2, 2}, others())
	})
}
