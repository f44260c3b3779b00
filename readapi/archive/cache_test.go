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

func renditionOf(works ...uuid.UUID) *rendition {
	return &rendition{entity: httpkit.NewEntity("text/plain", make([]byte, 10000)), works: works}
}

func TestTheCacheKeepsTheRecentWithinItsSize(t *testing.T) {
	c := new(changeLog).cache(50000)
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		c.put(address{idents: name}, renditionOf(), c.generation())
		require.NotNil(t, c.get(t.Context(), address{idents: "a"}))
	}
	require.Nil(t, c.get(t.Context(), address{idents: "b"}))
	require.NotNil(t, c.get(t.Context(), address{idents: "e"}))
	require.LessOrEqual(t, c.size, int64(50000))
}

func TestTheCacheServesNothingThatMayHaveChanged(t *testing.T) {
	var log changeLog
	c, book, page := log.cache(1<<20), uuid.New(), uuid.New()
	inBook, alone := address{idents: "book:page"}, address{idents: "page"}
	before := c.generation()
	c.put(inBook, renditionOf(book, page), before)
	c.put(alone, renditionOf(page), before)

	log.works = append(log.works, book)
	require.Nil(t, c.get(t.Context(), inBook))
	require.NotNil(t, c.get(t.Context(), alone))

	c.put(inBook, renditionOf(book, page), before)
	require.Nil(t, c.get(t.Context(), inBook), "it was rendered before the change")

	log.stale = true
	require.Nil(t, c.get(t.Context(), alone), "the database is out of reach")
}
