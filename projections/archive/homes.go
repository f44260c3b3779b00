package archive

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/projections"
)

// Home is the book in which a page is usually read.
type Home struct {
	Page  uuid.UUID
	Book  Work
	Title string
}

// Homes finds the canonical book of each page, if its latest version still holds the page.
func (r Reader) Homes(ctx context.Context, pages []uuid.UUID) (map[uuid.UUID]Home, error) {
	homes, err := projections.Select(ctx, r.DB, func(h *Home) []any { return append(h.Book.fields(), &h.Page, &h.Title) }, `
		SELECT `+workColumns+`, page.uuid, coalesce(w.title, '') FROM archive.works page JOIN archive.works w ON w.uuid = page.canonical
		WHERE page.uuid = ANY($1) AND EXISTS (
			SELECT FROM archive.placements p WHERE (p.book, p.major, p.minor, p.page) = (w.uuid, w.latest_major, w.latest_minor, page.uuid))`,
		pq.Array(pages))
	return projections.ByKey(homes, func(h Home) uuid.UUID { return h.Page }), err
}
