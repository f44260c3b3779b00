package drafts

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/draft"
	"pressmark/domain/ident"
	"pressmark/domain/rights"
)

// Forget erases the drafts and suggestions that hold text of a purged work, and those
// that only erased users could see. An erratum outlives its reader, without their comment.
func (s *Service) Forget(ctx context.Context) error {
	if err := s.Store.CatchUp(ctx, archive.Stream); err != nil {
		return err
	}
	var books []uuid.UUID
	err := s.DB.SelectContext(ctx, &books, `SELECT book FROM drafts`)
	for _, book := range books {
		if err == nil {
			err = s.forgetInDraft(ctx, book)
		}
	}
	if err != nil {
		return err
	}
	return s.forgetSuggestions(ctx)
}

func (s *Service) forgetInDraft(ctx context.Context, book uuid.UUID) error {
	r, d, err := s.readRow(ctx, book)
	if err != nil || r.Serial == uuid.Nil {
		return err
	}
	ids := []ident.Ident{{UUID: book}}
	for _, edit := range d.Edits {
		ids = append(ids, edit.Base)
	}
	found, err := s.Archive.Find(ctx, ids...)
	if err != nil {
		return err
	}
	abandoned, err := s.isAbandoned(ctx, book)
	if abandoned && err == nil { // only now does a purge wait for the rights, which may have gained a colleague
		if err = s.Store.CatchUp(ctx, rights.Stream); err == nil {
			abandoned, err = s.isAbandoned(ctx, book)
		}
	}
	if err != nil {
		return err
	} else if abandoned || found[ids[0]].Purged {
		return s.writeRow(ctx, book, r, draft.Draft{}, nil)
	}
	before := len(d.Edits)
	if maps.DeleteFunc(d.Edits, func(_ uuid.UUID, e draft.Edit) bool { return found[e.Base].Purged }); len(d.Edits) == before {
		return nil
	}
	return s.writeRow(ctx, book, r, d, nil)
}

// isAbandoned reports whether everyone who may publish a book was erased.
func (s *Service) isAbandoned(ctx context.Context, book uuid.UUID) (bool, error) {
	register, err := s.Rights.Register(ctx, book)
	for _, user := range register[book].Publishers {
		if account, err := s.Publishing.Accounts.Account(ctx, user); err != nil || !account.Erased {
			return false, err
		}
	}
	return len(register[book].Publishers) > 0, err
}

func (s *Service) forgetSuggestions(ctx context.Context) error {
	var all []Suggestion
	if err := s.DB.SelectContext(ctx, &all, `SELECT id, book, version, page FROM suggestions`); err != nil {
		return err
	}
	asked := map[ident.Ident]bool{}
	for _, n := range all {
		asked[n.read()], asked[ident.Ident{UUID: n.Page}] = true, true
	}
	found, err := s.Archive.Find(ctx, slices.Collect(maps.Keys(asked))...)
	if err != nil {
		return err
	}
	var gone []uuid.UUID
	for _, n := range all {
		if found[n.read()].Purged || found[ident.Ident{UUID: n.Page}].Purged {
			gone = append(gone, n.ID)
		}
	}
	_, err = s.DB.ExecContext(ctx, `
		WITH erased AS (DELETE FROM suggestions WHERE id = ANY($1) OR reader IS NULL AND publication = 0 RETURNING id)
		UPDATE suggestions SET comment = '' WHERE reader IS NULL AND comment <> '' AND id NOT IN (SELECT id FROM erased)`, pq.Array(gone))
	return err
}
