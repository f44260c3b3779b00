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
const Name = archive.SearchModel

//go:embed schema.sql
var schema string

// Model builds the search tables. Its version must change with any change to
// how fulltext makes terms.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: Name, Version: 4, Schema: textindex.Schema + schema, Handler: projections.Each(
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
		return s.dropBakes(ctx, e.Unbaked)
	case archive.WorksPurged:
		return s.purge(ctx, e.Works)
	case archive.VersionsWithdrawn:
		return projections.InOrder(
			func() error { return s.dropBakes(ctx, e.Unbaked) },
			func() error { return s.setVersionsWithdrawn(ctx, e.Versions, true) })
	case archive.VersionsRestored:
		return s.setVersionsWithdrawn(ctx, e.Versions, false)
	case archive.VersionsPurged:
		return s.purgeVersions(ctx, e.Versions)
	}
	return nil
}

func (s step) dropBakes(ctx context.Context, books []ident.Ident) error {
	for _, book := range books {
		if err := s.replaceBake(ctx, book, ""); err != nil {
			return err
		}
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
		func() error { return s.saveWorks(ctx, manifest, release) },
		func() error { _, err := s.index(ctx, s.textsOf(ctx, release.Versions)); return err },
		func() error { return s.serve(ctx, release.Served()) })
}

func (s step) saveWorks(ctx context.Context, manifest blob.Hash, release archive.Release) error {
	rows := make([]projections.Row, len(release.Versions))
	for i, v := range release.Versions {
		rows[i] = projections.Row{
			"n": i, "uuid": v.UUID, "version": v.Version, "language": languageOf(v), "served": !slices.Contains(release.ToBake, v.Ident()),
		}
	}
	return s.Exec(ctx, `
		WITH new AS (
			SELECT *, (SELECT id FROM works WHERE uuid = r.uuid) AS id
			FROM json_to_recordset($1) AS r(n integer, uuid uuid, version text, language text, served boolean)
		), saved AS (
			INSERT INTO versions SELECT uuid, version, language, $3, served FROM new
		)
		INSERT INTO works (id, uuid, changed_at)
		SELECT coalesce(id, (SELECT coalesce(max(id), 0) FROM works) + row_number() OVER (PARTITION BY id IS NULL ORDER BY n)), uuid, $2
		FROM new
		ON CONFLICT (uuid) DO UPDATE SET changed_at = excluded.changed_at`,
		projections.Rows(rows), s.Position, manifest)
}

func (s step) serveBaked(ctx context.Context, book ident.Ident) error {
	var manifest blob.Hash
	err := s.Tx.GetContext(ctx, &manifest, `UPDATE versions SET served = true WHERE uuid = $1 AND version = $2 RETURNING release`, book.UUID, book.Version.String())
	if err != nil {
		return err
	}
	return s.serveFrom(ctx, manifest, book)
}

func (s step) purge(ctx context.Context, works []uuid.UUID) error {
	var released []textindex.ID
	err := s.Tx.SelectContext(ctx, &released, `
		WITH emptied AS (UPDATE works SET profile = NULL, card = NULL, folded = NULL, changed_at = $2 WHERE uuid = ANY($1)),
			unbaked AS (DELETE FROM baked_pages WHERE book = ANY($1))
		DELETE FROM uses WHERE uuid = ANY($1) RETURNING text`, pq.Array(works), s.Position)
	if err != nil {
		return err
	}
	return s.DropUnusedTexts(ctx, released)
}

const identSet = `(SELECT * FROM unnest($1::uuid[], $2::text[]))`

// setVersionsWithdrawn describes anew the works of the versions.
func (s step) setVersionsWithdrawn(ctx context.Context, versions []ident.Ident, withdrawn bool) error {
	err := s.Exec(ctx, `UPDATE versions SET withdrawn = $3 WHERE (uuid, version) IN `+identSet, append(identColumns(versions), withdrawn)...)
	if err != nil {
		return err
	}
	type row struct {
		release blob.Hash
		idents  []ident.Ident
	}
	rows, err := projections.Select(ctx, s.Tx, func(r *row) []any { return []any{&r.release, projections.Into(&r.idents)} }, `
		WITH emptied AS (
			UPDATE works SET major = NULL, minor = NULL, profile = NULL, card = NULL, folded = NULL, changed_at = $2 WHERE uuid = ANY($1)
		)
		SELECT release, json_agg(uuid || '@' || version) FROM (
			SELECT DISTINCT ON (uuid) * FROM versions WHERE uuid = ANY($1) AND served AND NOT withdrawn
			ORDER BY uuid, string_to_array(version, '.')::integer[] DESC) latest
		GROUP BY 1`, pq.Array(projections.WorksOf(versions)), s.Position)
	for i := 0; err == nil && i < len(rows); i++ {
		err = s.serveFrom(ctx, rows[i].release, rows[i].idents...)
	}
	return err
}

func (s step) serveFrom(ctx context.Context, manifest blob.Hash, idents ...ident.Ident) error {
	release, err := blob.JSON[archive.Release](ctx, s.blobs, manifest)
	if err != nil {
		return err
	}
	return s.serve(ctx, slices.DeleteFunc(slices.Clone(release.Versions), func(v content.Published) bool { return !slices.Contains(idents, v.Ident()) }))
}

func (s step) purgeVersions(ctx context.Context, versions []ident.Ident) error {
	var released []textindex.ID
	if err := s.Tx.SelectContext(ctx, &released, `
		WITH unbaked AS (DELETE FROM baked_pages WHERE (book, version) IN `+identSet+`)
		DELETE FROM uses WHERE (uuid, version) IN `+identSet+` RETURNING text`, identColumns(versions)...); err != nil {
		return err
	}
	return s.DropUnusedTexts(ctx, released)
}
