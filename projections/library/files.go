package library

import (
	"cmp"
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/library"
	"pressmark/projections"
)

// Exports describes the exports that the library offers. NNELS has no name for
// the offline zip.
var Exports = map[archive.Format]File{
	archive.EPUB: {Format: library.EPUB3, MediaType: "application/epub+zip", Export: archive.EPUB},
	archive.PDF:  {Format: library.PDF, MediaType: "application/pdf", Export: archive.PDF},
}

func isAttachedFile(detail library.Detail) bool { return detail.Of != uuid.Nil }

// uploadOf is nil for a book in the CNX format.
func uploadOf(v content.Published) *content.Resource {
	if v.Kind == content.Item {
		return &v.Resources[0]
	}
	return v.Original
}

// reserveFile keeps the id that an event records, if any, for saveFile.
func (s step) reserveFile(ctx context.Context, id int64, title, work uuid.UUID, slot archive.Format) error {
	if id == 0 {
		return nil
	}
	return s.Exec(ctx, `INSERT INTO files SELECT $1, id, $3, $4, '{}' FROM items WHERE uuid = $2`, id, title, work, slot)
}

func (s step) saveUpload(ctx context.Context, item int64, v content.Published, detail library.Detail) error {
	upload := uploadOf(v)
	if upload == nil {
		return s.Exec(ctx, `UPDATE files SET file = NULL WHERE work = $1 AND slot = ''`, v.UUID)
	}
	holds := []uuid.UUID{v.UUID}
	for page := range content.Leaves(v.Contents) {
		holds = append(holds, page.UUID)
	}
	return s.saveFile(ctx, item, holds, File{
		Format: cmp.Or(detail.Format, library.EPUB3), MediaType: upload.MediaType, Name: upload.Filename, Blob: upload.Blob, Size: upload.Size,
		Narrators: detail.Narrators, Accessibility: detail.Accessibility,
	})
}

// saveFile takes the works that the file contains, its own first.
func (s step) saveFile(ctx context.Context, item int64, holds []uuid.UUID, file File) error {
	return s.Exec(ctx, `
		INSERT INTO files SELECT coalesce(max(id), 0) + 1, $1, $2, $3, $4, $5 FROM files
		ON CONFLICT (work, slot) DO UPDATE SET holds = excluded.holds, file = excluded.file`,
		item, holds[0], file.Export, pq.Array(holds), projections.AsJSON(file))
}

const atVersion = `SELECT id FROM items WHERE (uuid, major, minor) = ($1, $2, $3)`

func (s step) exported(ctx context.Context, e archive.ExportFinished) error {
	file, offered := Exports[e.Format]
	if !offered || e.File == "" {
		return nil
	}
	var items []int64
	if err := s.Tx.SelectContext(ctx, &items, atVersion, e.Work.UUID, e.Work.Version.Major, e.Work.Version.Minor); err != nil || len(items) == 0 {
		return err
	}
	if err := s.reserveFile(ctx, e.LibraryFile, e.Work.UUID, e.Work.UUID, e.Format); err != nil {
		return err
	}
	file.Blob, file.Size = e.File, e.Size
	return s.saveFile(ctx, items[0], []uuid.UUID{e.Work.UUID}, file)
}

// dropExports ignores versions that are not their book's latest.
func (s step) dropExports(ctx context.Context, books ...ident.Ident) error {
	for _, book := range books {
		err := s.Exec(ctx, `UPDATE files SET file = NULL WHERE slot <> '' AND item = (`+atVersion+`)`, book.UUID, book.Version.Major, book.Version.Minor)
		if err != nil {
			return err
		}
	}
	return nil
}

// CommitIDs numbers the titles and uploaded files of a release that have no id
// yet. The model must reflect every earlier event of the archive.
func (r Reader) CommitIDs(ctx context.Context, release archive.Release) (*archive.LibraryIDs, error) {
	var titles, uploads []uuid.UUID
	for _, v := range release.Versions {
		if !inLibrary(v) {
			continue
		}
		detail, err := library.DetailOf(v.Work)
		if err != nil {
			return nil, err
		}
		if !isAttachedFile(detail) {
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
