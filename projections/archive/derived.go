package archive

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/projections"
)

// Find finds versions under the idents that they were asked by. One with no version names the head.
func (r Reader) Find(ctx context.Context, ids ...ident.Ident) (map[ident.Ident]archive.Found, error) {
	type row struct {
		asked ident.Ident
		work  Work
		archive.Found
	}
	rows, err := projections.Select(ctx, r.DB, func(f *row) []any {
		return append(append(identFields(&f.asked), f.work.fields()...), documentFields(&f.Published)...)
	}, `SELECT i.*, `+workAtVersion+`, `+documentColumns+` FROM `+identSet+` i JOIN archive.works w USING (uuid)
		JOIN archive.versions v ON (v.uuid, v.major, v.minor) =
			(w.uuid, CASE i.major WHEN 0 THEN w.head_major ELSE i.major END, CASE i.major WHEN 0 THEN w.head_minor ELSE i.minor END)`, identRows(ids))
	found := make(map[ident.Ident]archive.Found, len(rows))
	for _, f := range rows {
		f.Standing, f.Purged, f.Head, f.PartOf = f.work.Standing, f.work.Purged, f.work.Head, f.work.PartOf.UUID
		found[f.asked] = f.Found
	}
	return found, err
}

// Released finds the version of a work that each publication gave it, unless that is withdrawn.
func (r Reader) Released(ctx context.Context, work uuid.UUID) (map[int64]ident.Version, error) {
	versions, err := r.Lifecycles(ctx, work)
	released := map[int64]ident.Version{}
	for _, v := range versions {
		if !v.Withdrawn {
			released[v.Publication] = v.Version
		}
	}
	return released, err
}

// Adaptations lists the books that are derived from one, the newest first, in whatever state.
func (r Reader) Adaptations(ctx context.Context, book uuid.UUID, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `
		SELECT `+entryColumns+` FROM archive.works w JOIN archive.versions v
			ON (v.uuid, v.major, v.minor) = (w.uuid, coalesce(w.latest_major, w.head_major), coalesce(w.latest_minor, w.head_minor))
		WHERE w.parent = $1 AND w.kind = 'book'
		ORDER BY w.access <> 'open' OR w.withdrawn_with IS NOT NULL, w.created_at DESC LIMIT $2`, book, limit)
}

// Behind lists a user's books that hold a copy of a page whose text has changed since it was copied.
func (r Reader) Behind(ctx context.Context, user string) ([]archive.Named, error) {
	return r.named(ctx, `w.withdrawn_with IS NULL AND (w.uuid, w.head_major, w.head_minor) IN (
		SELECT p.book, p.major, p.minor FROM archive.works copy
		JOIN archive.versions c ON (c.uuid, c.major, c.minor) = (copy.uuid, copy.head_major, copy.head_minor)
		JOIN archive.placements p ON p.page = copy.uuid AND p.book = copy.part_of AND NOT p.baked
		JOIN archive.works source ON source.uuid = copy.parent AND source.withdrawn_with IS NULL AND NOT source.vacant
		JOIN archive.versions latest ON (latest.uuid, latest.major) = (source.uuid, source.head_major)
		JOIN archive.versions copied ON copied.uuid = source.uuid AND copied.major < latest.major
			AND copied.uuid || '@' || copied.major = c.document->'metadata'->'parent'->>'ident'
		WHERE copy.parent IS NOT NULL AND $1 = ANY(copy.people) AND copied.document->>'body' <> latest.document->>'body')`, user)
}
