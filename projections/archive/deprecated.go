package archive

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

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

// Home is the book in which a page is usually read.
//
// Deprecated: use search.Item.In.
type Home struct {
	Page  uuid.UUID
	Book  Work
	Title string
}

// Homes finds the canonical book of each page, if its latest version still holds the page.
//
// Deprecated: use search.Item.In.
func (r Reader) Homes(ctx context.Context, pages []uuid.UUID) (map[uuid.UUID]Home, error) {
	homes, err := projections.Select(ctx, r.DB, func(h *Home) []any { return append(h.Book.fields(), &h.Page, &h.Title) }, `
		SELECT `+workColumns+`, page.uuid, coalesce(w.title, '') FROM archive.works page JOIN archive.works w ON w.uuid = page.canonical
		WHERE page.uuid = ANY($1) AND EXISTS (
			SELECT FROM archive.placements p WHERE (p.book, p.major, p.minor, p.page) = (w.uuid, w.latest_major, w.latest_minor, page.uuid))`,
		pq.Array(pages))
	return projections.ByKey(homes, func(h Home) uuid.UUID { return h.Page }), err
}
