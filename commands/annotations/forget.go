package annotations

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/ident"
)

// Archive is the index of published works.
type Archive interface {
	Find(ctx context.Context, ids ...ident.Ident) (map[ident.Ident]archive.Found, error)
}

// Forget erases what highlights quote of purged works and pages. The notes are their readers' own, and stay.
func (s *Service) Forget(ctx context.Context, works Archive) error {
	var quoted, purged []string
	if err := s.DB.SelectContext(ctx, &quoted, `SELECT DISTINCT unnest(ARRAY[work::text, part]) FROM annotations WHERE exact <> ''`); err != nil {
		return err
	}
	var ids []ident.Ident
	for _, name := range quoted {
		if id, err := uuid.Parse(name); err == nil { // else it is a text of an issue
			ids = append(ids, ident.Ident{UUID: id})
		}
	}
	found, err := works.Find(ctx, ids...)
	for id, head := range found {
		if head.Purged {
			purged = append(purged, id.UUID.String())
		}
	}
	if err == nil && len(purged) > 0 {
		_, err = s.DB.ExecContext(ctx, `
			UPDATE annotations SET (part_title, exact, prefix, suffix) = ('', '', '', '') WHERE work::text = ANY($1) OR part = ANY($1)`, pq.Array(purged))
	}
	return err
}
