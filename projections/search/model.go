// Package search is the read model that finds books and pages by their words.
//
// The texts of every version are in an inverted index, each once. What is known
// of each latest version is one row, and a Reader keeps a compact copy of those
// rows, so that it can rank and count any number of hits without reading them.
package search

import (
	"context"
	_ "embed"
	"slices"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/textindex"
	"pressmark/projections"
)

// Name is the model's name and its schema.
const Name = "search"

//go:embed schema.sql
var schema string

// Model builds the search tables. Its version must change with any change to
// how fulltext makes terms.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: Name, Version: 1, Schema: textindex.Schema + schema, Handler: projections.Each(
		func(ctx context.Context, s projections.Step) error { return step{s, blobs}.apply(ctx) }, archive.Events)}
}

type step struct {
	projections.Step
	blobs blob.Store
}

func (s step) apply(ctx context.Context) error {
	switch e := s.Event.(type) {
	case archive.VersionsCommitted:
		return s.commit(ctx, e.Release)
	case archive.BookBaked:
		return projections.InOrder(
			func() error { return s.replaceBake(ctx, e.Book, e.Bake) },
			func() error { return s.serveBaked(ctx, e.Book) })
	case archive.WorksWithdrawn:
		for _, book := range e.Unbaked {
			if err := s.replaceBake(ctx, book, ""); err != nil {
				return err
			}
		}
		return s.setWithdrawn(ctx, e.Works, true)
	case archive.WorksRestored:
		return s.setWithdrawn(ctx, e.Works, false)
	case archive.WorksPurged:
		return s.purge(ctx, e.Works)
	}
	return nil
}

func (s step) commit(ctx context.Context, manifest blob.Hash) error {
	release, err := blob.JSON[archive.Release](ctx, s.blobs, manifest)
	if err != nil {
		return err
	}
	release.Versions = slices.DeleteFunc(slices.Clone(release.Versions), func(v content.Published) bool { return v.Kind.Named() })
	return projections.InOrder(
		func() error { return s.saveWorks(ctx, manifest, release.Versions) },
		func() error { return s.index(ctx, s.textsOf(ctx, release.Versions)) },
		func() error { return s.serve(ctx, release.Served()) })
}

func (s step) saveWorks(ctx context.Context, manifest blob.Hash, versions []content.Published) error {
	rows := make([]projections.Row, len(versions))
	for i, v := range versions {
		rows[i] = projections.Row{
			"n": i, "uuid": v.UUID, "version": v.Version, "language": languageOf(v), "access": v.Access, "people": v.People(),
		}
	}
	return s.Exec(ctx, `
		WITH new AS (
			SELECT *, (SELECT id FROM works WHERE uuid = r.uuid) AS id
			FROM json_to_recordset($1) AS r(n integer, uuid uuid, version text, language text, access text, people text[])
		), saved AS (
			INSERT INTO versions SELECT uuid, version, language, $3 FROM new
		)
		INSERT INTO works (id, uuid, access, people, changed_at)
		SELECT coalesce(id, (SELECT coalesce(max(id), 0) FROM works) + row_number() OVER (PARTITION BY id IS NULL ORDER BY n)),
			uuid, access, people, $2
		FROM new
		ON CONFLICT (uuid) DO UPDATE SET changed_at = excluded.changed_at,
			people = ARRAY(SELECT DISTINCT unnest(works.people || excluded.people) ORDER BY 1)`,
		projections.Rows(rows), s.Position, manifest)
}

func (s step) serveBaked(ctx context.Context, book ident.Ident) error {
	var manifest blob.Hash
	if err := s.Tx.GetContext(ctx, &manifest, `SELECT release FROM versions WHERE uuid = $1 AND version = $2`, book.UUID, book.Version.String()); err != nil {
		return err
	}
	release, err := blob.JSON[archive.Release](ctx, s.blobs, manifest)
	if err != nil {
		return err
	}
	return s.serve(ctx, slices.DeleteFunc(slices.Clone(release.Versions), func(v content.Published) bool { return v.Ident() != book }))
}

func (s step) setWithdrawn(ctx context.Context, works []uuid.UUID, withdrawn bool) error {
	return s.Exec(ctx, `UPDATE works SET withdrawn = $2, changed_at = $3 WHERE uuid = ANY($1)`, pq.Array(works), withdrawn, s.Position)
}

func (s step) purge(ctx context.Context, works []uuid.UUID) error {
	var released []textindex.ID
	err := s.Tx.SelectContext(ctx, &released, `
		WITH emptied AS (UPDATE works SET profile = NULL, card = NULL, folded = NULL, changed_at = $2 WHERE uuid = ANY($1))
		DELETE FROM uses WHERE uuid = ANY($1) RETURNING text`, pq.Array(works), s.Position)
	if err != nil {
		return err
	}
	return s.DropUnusedTexts(ctx, released)
}
