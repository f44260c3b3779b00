package search

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// field is the part of a version that a text is.
type field uint8

const (
	titleField field = iota
	aboutField       // keywords and summary
	bodyField
	bakedField // any page of a book's bake
)

// use is a text of one version.
type use struct {
	of    ident.Ident
	field field
	textindex.Source
}

func languageOf(v content.Published) fulltext.Language {
	return fulltext.LanguageOf(v.Metadata.Language)
}

func (s step) textsOf(ctx context.Context, versions []content.Published) (uses []use) {
	for _, v := range versions {
		about := strings.Join(append(slices.Clone(v.Metadata.Keywords), markup.Text(v.Metadata.Summary)), "\n")
		uses = append(uses, use{v.Ident(), titleField, projections.PlainText(v.Metadata.Title, languageOf(v))})
		if about != "" {
			uses = append(uses, use{v.Ident(), aboutField, projections.PlainText(about, languageOf(v))})
		}
		if v.Body != "" {
			uses = append(uses, use{v.Ident(), bodyField, bodySource(ctx, s.blobs, v.Body, languageOf(v))})
		}
	}
	return uses
}

// bodySource finds a purged body empty. The event that purged it comes later
// and removes the text, so a rebuild ends with the same rows.
func bodySource(ctx context.Context, blobs blob.Store, body blob.Hash, language fulltext.Language) textindex.Source {
	return textindex.Source{Key: string(body), Language: language, Load: func() (string, error) {
		document, err := blob.Bytes(ctx, blobs, body)
		if errors.Is(err, blob.ErrPurged) {
			return "", nil
		}
		return fulltext.PageText(document), err
	}}
}

func (s step) index(ctx context.Context, uses []use) error {
	sources := make([]textindex.Source, len(uses))
	for i, u := range uses {
		sources[i] = u.Source
	}
	ids, err := s.Texts.Add(ctx, sources)
	if err != nil {
		return err
	}
	rows := make([]projections.Row, len(uses))
	for i, u := range uses {
		rows[i] = projections.Row{"uuid": u.of.UUID, "version": u.of.Version, "field": u.field, "text": ids[i]}
	}
	return s.Exec(ctx, `INSERT INTO uses SELECT * FROM json_populate_recordset(NULL::uses, $1) ON CONFLICT DO NOTHING`, projections.Rows(rows))
}

// replaceBake drops the old texts last, so that those which the new bake has
// too are not indexed again.
func (s step) replaceBake(ctx context.Context, book ident.Ident, manifest blob.Hash) error {
	var released []textindex.ID
	err := s.Tx.SelectContext(ctx, &released, `DELETE FROM uses WHERE (uuid, version, field) = ($1, $2, $3) RETURNING text`,
		book.UUID, book.Version.String(), bakedField)
	if err == nil && manifest != "" {
		err = s.indexBake(ctx, book, manifest)
	}
	if err != nil {
		return err
	}
	return s.DropUnusedTexts(ctx, released)
}

func (s step) indexBake(ctx context.Context, book ident.Ident, manifest blob.Hash) error {
	bake, err := blob.JSON[content.Bake](ctx, s.blobs, manifest)
	if err != nil {
		return err
	}
	idents := []ident.Ident{book}
	for _, page := range bake.Pages {
		idents = append(idents, page.Ident)
	}
	var languages []fulltext.Language // of the book, then of each page; a composite page has the book's
	err = s.Tx.SelectContext(ctx, &languages, `
		SELECT coalesce(
			(SELECT language FROM versions WHERE (uuid, version) = (i.uuid, i.version)),
			(SELECT language FROM versions WHERE (uuid, version) = (($1::uuid[])[1], ($2::text[])[1])))
		FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY AS i(uuid, version, n) ORDER BY n`, identColumns(idents)...)
	if err != nil {
		return err
	}
	uses := make([]use, len(bake.Pages))
	for i, page := range bake.Pages {
		uses[i] = use{book, bakedField, bodySource(ctx, s.blobs, page.Body, languages[i+1])}
	}
	return s.index(ctx, uses)
}

func identColumns(idents []ident.Ident) []any {
	uuids, versions := make([]uuid.UUID, len(idents)), make([]string, len(idents))
	for i, id := range idents {
		uuids[i], versions[i] = id.UUID, id.Version.String()
	}
	return []any{pq.Array(uuids), pq.Array(versions)}
}
