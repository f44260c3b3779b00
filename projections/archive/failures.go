package archive

import (
	"context"

	"pressmark/domain/archive"
	"pressmark/projections"
)

// FailedBakes lists the books whose newest version has no bake by its own recipe, newest first.
func (r Reader) FailedBakes(ctx context.Context, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `SELECT `+entryColumns+` FROM archive.works w`+atHead+`
		WHERE v.minor > 0 AND v.state IN ($1, $2) AND w.withdrawn_with IS NULL ORDER BY v.revised DESC LIMIT $3`,
		archive.Errored, archive.Fallback, limit)
}
