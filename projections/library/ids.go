package library

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/library"
	"pressmark/projections"
)

// CommitIDs numbers the titles and uploaded files of a release that have no id
// yet. The model must reflect every earlier event of the archive.
func (r Reader) CommitIDs(ctx context.Context, release archive.Release) (*archive.LibraryIDs, error) {
	var titles, uploads []uuid.UUID
	for _, v := range release.Versions {
		if !isLent(v) {
			continue
		}
		detail, err := library.DetailOf(v.Work)
		if err != nil {
			return nil, err
		}
		if !isFurtherFile(detail) {
			titles = append(titles, v.UUID)
		}
		if uploadOf(v) != nil {
			uploads = append(uploads, v.UUID)
		}
	}
	var ids archive.LibraryIDs
	err := r.DB.QueryRowContext(ctx, `
		WITH items AS (
			SELECT w, (SELECT coalesce(max(id), 0) FROM library.items) + row_number() OVER (ORDER BY n) AS id
			FROM unnest($1::uuid[]) WITH ORDINALITY u(w, n) WHERE NOT EXISTS (SELECT FROM library.items WHERE uuid = w)
		), files AS (
			SELECT w, (SELECT coalesce(max(id), 0) FROM library.files) + row_number() OVER (ORDER BY n) AS id
			FROM unnest($2::uuid[]) WITH ORDINALITY u(w, n) WHERE NOT EXISTS (SELECT FROM library.files WHERE (work, slot) = (w, ''))
		)
		SELECT json_build_object('items', (SELECT json_object_agg(w, id) FROM items), 'files', (SELECT json_object_agg(w, id) FROM files))`,
		pq.Array(titles), pq.Array(uploads)).Scan(projections.Into(&ids))
	return &ids, err
}

// ExportID is CommitIDs for an export. It is 0 if the export has an id already,
// or is not one that the library offers.
func (r Reader) ExportID(ctx context.Context, e archive.ExportFinished) (id int64, err error) {
	if _, offered := Exports[e.Format]; !offered || e.File == "" {
		return 0, nil
	}
	err = r.DB.GetContext(ctx, &id, `
		SELECT coalesce((SELECT (SELECT coalesce(max(id), 0) + 1 FROM library.files) FROM library.items
			WHERE (uuid, major, minor) = ($1, $2, $3) AND NOT EXISTS (SELECT FROM library.files WHERE (work, slot) = ($1, $4))), 0)`,
		e.Work.UUID, e.Work.Version.Major, e.Work.Version.Minor, e.Format)
	return id, err
}
