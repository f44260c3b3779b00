package archive

import (
	"context"

	"pressmark/projections"
)

// Harvest lists the first open works of a window.
//
// Deprecated: use Records, which also lists those that were taken away.
func (r Reader) Harvest(ctx context.Context, w Window, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `SELECT `+entryColumns+` FROM archive.records r JOIN archive.works w USING (uuid)
		JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (w.uuid, w.latest_major, w.latest_minor)
		WHERE r.source IS NOT NULL AND`+inWindow+`ORDER BY r.stamped, r.uuid LIMIT $5`, w.args(limit)...)
}

// Count counts the open works of a window.
//
// Deprecated: use CountRecords.
func (r Reader) Count(ctx context.Context, w Window) (n int, err error) {
	err = r.DB.GetContext(ctx, &n, `SELECT count(*) FROM archive.records r WHERE r.source IS NOT NULL AND`+inWindow, w.args()...)
	return n, err
}
