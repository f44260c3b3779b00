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

func isFurtherFile(detail library.Detail) bool { return detail.Of != uuid.Nil }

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

// saveFile takes the file's own work first in holds.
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

// dropExports passes over versions that are not their book's latest.
func (s step) dropExports(ctx context.Context, books ...ident.Ident) error {
	for _, book := range books {
		err := s.Exec(ctx, `UPDATE files SET file = NULL WHERE slot <> '' AND item = (`+atVersion+`)`, book.UUID, book.Version.Major, book.Version.Minor)
		if err != nil {
			return err
		}
	}
	return nil
}
