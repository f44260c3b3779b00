package archive

import (
	"context"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/eventlog"
)

// changeLog stands for the read model: one changed work at each position.
type changeLog struct {
	works []uuid.UUID
	stale bool
}

func (l *changeLog) cache(capacity int64) *Cache {
	return NewCache(capacity, Changes{
		Checkpoint: func() (eventlog.Position, bool) { return eventlog.Position(len(l.works)), !l.stale },
		Since: func(_ context.Context, after eventlog.Position, _ int) ([]uuid.UUID, error) {
			return l.works[after:], nil
		},
	})
}

func responseOf(works ...uuid.UUID) *response {
	return &response{entity: httpkit.NewEntity("text/plain", make([]byte, 10000)), works: works}
}

func TestTheCacheKeepsTheRecentWithinItsSize(t *testing.T) {
	c := new(changeLog).cache(50000)
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		c.put(cacheKey{idents: name}, responseOf(), c.generation())
		require.NotNil(t, c.get(t.Context(), cacheKey{idents: "a"}))
	}
	require.Nil(t, c.get(t.Context(), cacheKey{idents: "b"}))
	require.NotNil(t, c.get(t.Context(), cacheKey{idents: "e"}))
	require.LessOrEqual(t, c.size, int64(50000))
}

func TestTheCacheServesNothingThatMayHaveChanged(t *testing.T) {
	var log changeLog
	c, book, page := log.cache(1<<20), uuid.New(), uuid.New()
	inBook, alone := cacheKey{idents: "book:page"}, cacheKey{idents: "page"}
	before := c.generation()
	c.put(inBook, responseOf(book, page), before)
	c.put(alone, responseOf(page), before)

	log.works = append(log.works, book)
	require.Nil(t, c.get(t.Context(), inBook))
	require.NotNil(t, c.get(t.Context(), alone))

	c.put(inBook, responseOf(book, page), before)
	require.Nil(t, c.get(t.Context(), inBook), "it was rendered before the change")

	log.stale = true
	require.Nil(t, c.get(t.Context(), alone), "the database is out of reach")
}
