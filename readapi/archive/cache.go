package archive

import (
	"context"

	"github.com/google/uuid"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/eventlog"
)

// Changes tells a cache what happens in the archive, on whichever node.
type Changes struct {
	// Checkpoint is how far the read model is. It is called on every hit.
	Checkpoint func() (pos eventlog.Position, fresh bool)
	// Since lists the works that changed past a position.
	Since func(ctx context.Context, after eventlog.Position, limit int) ([]uuid.UUID, error)
}

// Cache keeps the archive's public responses.
type Cache struct{ *cache.Cache }

// NewCache makes a cache of at most capacity bytes, for the archive alone.
func NewCache(capacity int64, changes Changes) *Cache {
	return &Cache{cache.New(capacity, cache.Changes{Checkpoint: changes.Checkpoint, Since: changes.Since})}
}

func (key cacheKey) shared() cache.Key {
	kinds := [...]string{httpkit.JSON: "json", httpkit.XHTML: "xhtml"}
	if !key.collated {
		kinds = [...]string{httpkit.JSON: "raw json", httpkit.XHTML: "raw xhtml"}
	}
	return cache.Key{Kind: kinds[key.format], Host: key.host, Name: key.idents}
}

func (re *response) Size() int64          { return re.entity.Size() }
func (re *response) Sources() []uuid.UUID { return re.works }
