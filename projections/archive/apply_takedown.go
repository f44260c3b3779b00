package archive

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/projections"
)

func (s step) withdraw(ctx context.Context, e archive.WorksWithdrawn) error {
	return projections.InOrder(
		func() error {
			return s.Exec(ctx, `
				UPDATE works SET withdrawn_with = $2, withdrawn_at = $3, changed_at = $3, withdrawn_on = $4, reason = $5
				WHERE uuid = ANY($1)`, pq.Array(e.Works), e.Work, s.Position, s.Time, e.Reason)
		},
		func() error { return s.unbake(ctx, e.Unbaked...) },
		func() error { return s.queue(ctx, e.Unbaked) },
		func() error { return s.rehomePages(ctx, e.Works) },
	)
}

func (s step) restore(ctx context.Context, e archive.WorksRestored) error {
	return projections.InOrder(
		func() error {
			return s.Exec(ctx, `
				UPDATE works SET withdrawn_with = NULL, withdrawn_at = NULL, withdrawn_on = NULL, reason = NULL, changed_at = $2
				WHERE uuid = ANY($1)`, pq.Array(e.Works), s.Position)
		},
		func() error { return s.queue(ctx, e.Rebake) },
		func() error { return s.rehomePages(ctx, e.Works) },
	)
}

func (s step) rehomePages(ctx context.Context, books []uuid.UUID) error {
	var pages []uuid.UUID
	err := s.Tx.SelectContext(ctx, &pages, `SELECT DISTINCT page FROM placements WHERE book = ANY($1) AND NOT baked`, pq.Array(books))
	if err != nil {
		return err
	}
	return s.chooseCanonical(ctx, pages)
}
