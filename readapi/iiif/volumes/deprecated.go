package volumes

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// Deprecated: Use queries.Cover.
type Cover = queries.Cover

// Deprecated: Use queries.Volumes.
func (s Source) Cover(ctx context.Context, id record.ID) (Cover, error) {
	return s.volumes().Cover(ctx, access.CallerOf(ctx), id)
}

// Deprecated: Use wire.Readable.
func Readable(text, lang string) string { return wire.Readable(text, lang) }
