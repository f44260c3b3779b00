package archive

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

func (s step) queue(ctx context.Context, books []ident.Ident) error {
	err := s.Exec(ctx, `UPDATE versions SET state = $2, edition = $3 WHERE (uuid, major, minor) IN `+identSet,
		identRows(books), archive.Queued, s.Position)
	if err != nil {
		return err
	}
	return s.touch(ctx, projections.Map(books, func(id ident.Ident) uuid.UUID { return id.UUID })...)
}

func (s step) setState(ctx context.Context, book ident.Ident, state archive.State, problem string) error {
	err := s.Exec(ctx, `UPDATE versions SET state = $4, problem = $5 WHERE (uuid, major, minor) = ($1, $2, $3)`,
		book.UUID, book.Version.Major, book.Version.Minor, state, problem)
	if err != nil {
		return err
	}
	return s.touch(ctx, book.UUID)
}

// unbake deletes the bakes and exports of these versions.
func (s step) unbake(ctx context.Context, books ...ident.Ident) error {
	return s.Exec(ctx, `
		WITH pages AS (DELETE FROM placements WHERE baked AND (book, major, minor) IN `+identSet+`),
			files AS (DELETE FROM exports WHERE (uuid, major, minor) IN `+identSet+`)
		UPDATE versions SET baked_tree = NULL, baked_on = NULL, warnings = NULL WHERE (uuid, major, minor) IN `+identSet,
		identRows(books))
}

func (s step) baked(ctx context.Context, e archive.BookBaked) error {
	state := archive.Current
	if e.Problem != "" {
		state = archive.Fallback
	}
	var book content.Published
	return projections.InOrder(
		func() error { return s.unbake(ctx, e.Book) },
		func() error { return s.saveBake(ctx, e) },
		func() error { return s.setState(ctx, e.Book, state, e.Problem) },
		func() error {
			return s.Tx.QueryRowContext(ctx, `
				UPDATE versions SET served = true, edition = $4 WHERE (uuid, major, minor) = ($1, $2, $3) RETURNING document`,
				e.Book.UUID, e.Book.Version.Major, e.Book.Version.Minor, s.Position).Scan(projections.Into(&book))
		},
		func() error { return s.serve(ctx, book) },
	)
}

func (s step) saveBake(ctx context.Context, e archive.BookBaked) error {
	if e.Bake == "" {
		return nil
	}
	bake, err := blob.JSON[content.Bake](ctx, s.blobs, e.Bake)
	if err != nil {
		return err
	}
	rows := projections.Map(bake.Pages, func(page content.BakedPage) projections.Row { return placement(e.Book, true, page) })
	if err := s.place(ctx, rows); err != nil {
		return err
	}
	return s.Exec(ctx, `
		UPDATE versions SET baked_tree = $4, baked_on = $5, recipe = $6, warnings = $7 WHERE (uuid, major, minor) = ($1, $2, $3)`,
		e.Book.UUID, e.Book.Version.Major, e.Book.Version.Minor,
		projections.Rows(bake.Contents), s.Time, projections.AsJSON(e.Recipe), projections.Rows(e.Warnings))
}

func (s step) exported(ctx context.Context, e archive.ExportFinished) error {
	return s.Exec(ctx, `
		INSERT INTO exports VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
		ON CONFLICT (uuid, major, minor, format) DO UPDATE
		SET file = excluded.file, size = excluded.size, problem = excluded.problem, created = excluded.created`,
		e.Work.UUID, e.Work.Version.Major, e.Work.Version.Minor, e.Format, e.File, e.Size, e.Problem, s.Time)
}
