package library

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/content"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// field is the part of a title that a text is. All but the body are public.
type field int

const (
	titleField field = iota
	aboutField
	bodyField
)

// texts is the description, by field.
func (c Card) texts() map[field]string {
	about := slices.Concat([]string{c.Abstract}, c.Creators, c.Subjects, c.ISBN)
	return map[field]string{titleField: c.Title, aboutField: strings.Join(about, "\n")}
}

func (s step) index(ctx context.Context, item int64, v content.Published, description map[field]string) error {
	var fields []field
	var sources []textindex.Source
	language := fulltext.LanguageOf(v.Metadata.Language)
	add := func(f field, source textindex.Source) { fields, sources = append(fields, f), append(sources, source) }
	for f := range bodyField {
		if text := description[f]; text != "" {
			add(f, projections.PlainText(text, language))
		}
	}
	if v.Body != "" {
		add(bodyField, textindex.Source{Key: string(v.Body), Language: language, Load: func() (string, error) { return s.body(ctx, v.Body) }})
	}
	return s.replaceTexts(ctx, []uuid.UUID{v.UUID}, func() error {
		ids, err := s.Texts.Add(ctx, sources)
		if err != nil {
			return err
		}
		return s.Exec(ctx, `INSERT INTO uses SELECT $1, $2, * FROM unnest($3::smallint[], $4::integer[])`, item, v.UUID, pq.Array(fields), pq.Array(ids))
	})
}

// body finds a purged text empty. The event that purged it comes later and removes it.
func (s step) body(ctx context.Context, hash blob.Hash) (string, error) {
	text, err := blob.Bytes(ctx, s.blobs, hash)
	if errors.Is(err, blob.ErrPurged) {
		return "", nil
	}
	return string(text), err
}

// replaceTexts erases the works' old texts after add, so that one which stays
// is not indexed again.
func (s step) replaceTexts(ctx context.Context, works []uuid.UUID, add func() error) error {
	var released []textindex.ID
	err := s.Tx.SelectContext(ctx, &released, `DELETE FROM uses WHERE work = ANY($1) RETURNING text`, pq.Array(works))
	if err == nil {
		err = add()
	}
	if err != nil {
		return err
	}
	return s.DropUnusedTexts(ctx, released)
}
