package archive

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/projections"
)

// furtherFiles selects the works that are library files of the title $1.
const furtherFiles = `SELECT w.uuid FROM archive.works w` + atHead + `WHERE w.kind = 'item' AND (v.document->'detail'->>'of')::uuid = $1`

// ToWithdraw gathers what withdrawing or purging a work depends on. A loose
// page that a book merely points to is not the book's to take down.
func (r Reader) ToWithdraw(ctx context.Context, id uuid.UUID) (archive.Takedown, error) {
	t, err := r.takedown(ctx, id)
	if err != nil {
		return t, err
	}
	if t.Withdrawn {
		err = r.DB.SelectContext(ctx, &t.Pages, `SELECT uuid FROM archive.works WHERE withdrawn_with = $1 AND uuid <> $1 ORDER BY 1`, id)
		return t, err
	}
	err = r.DB.SelectContext(ctx, &t.Pages, `
		SELECT page.uuid FROM archive.works page
		WHERE page.uuid IN (SELECT page FROM archive.placements WHERE book = $1 AND NOT baked)
			AND page.with_book AND page.withdrawn_with IS NULL AND NOT EXISTS (
				SELECT FROM archive.placements p JOIN archive.works other ON other.uuid = p.book
				WHERE p.page = page.uuid AND NOT p.baked AND p.book <> $1 AND other.withdrawn_with IS NULL)
		UNION `+furtherFiles+` AND w.withdrawn_with IS NULL
		ORDER BY 1`, id)
	if err != nil {
		return t, err
	}
	t.Affected, err = projections.Select(ctx, r.DB, identFields, `
		SELECT DISTINCT p.book, p.major, p.minor FROM archive.placements p JOIN archive.works book ON book.uuid = p.book
		WHERE p.page = ANY($2) AND NOT p.baked AND p.book <> $1 AND NOT book.purged ORDER BY 1, 2, 3`,
		id, pq.Array(append(t.Pages, id)))
	return t, err
}

// ToRestore gathers what restoring a work depends on. A book brings back its
// pages, except those that were withdrawn for their own sake.
func (r Reader) ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error) {
	t, err := r.takedown(ctx, id)
	if err != nil {
		return t, err
	}
	err = r.DB.SelectContext(ctx, &t.Pages, `
		SELECT uuid FROM archive.works
		WHERE uuid IN (SELECT page FROM archive.placements WHERE book = $1 AND NOT baked)
			AND withdrawn_with <> uuid AND NOT purged
		UNION `+furtherFiles+` AND w.withdrawn_with = $1 AND NOT w.purged ORDER BY 1`, id)
	if err != nil {
		return t, err
	}
	t.Affected, err = projections.Select(ctx, r.DB, identFields, `
		SELECT DISTINCT v.uuid, v.major, v.minor FROM archive.works page
		JOIN archive.placements p ON p.page = page.uuid AND NOT p.baked
		JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (p.book, p.major, p.minor)
		JOIN archive.works book ON book.uuid = v.uuid
		WHERE page.uuid = ANY($1) AND NOT book.purged AND (v.edition >= page.withdrawn_at OR v.state IN ($2, $3))
		ORDER BY 1, 2, 3`, pq.Array(append(t.Pages, id)), archive.Queued, archive.Processing)
	return t, err
}

func (r Reader) takedown(ctx context.Context, id uuid.UUID) (archive.Takedown, error) {
	work, err := r.Work(ctx, ident.Ref{UUID: id})
	return archive.Takedown{Work: id, Kind: work.Kind, Withdrawn: work.Standing.Withdrawn, Purged: work.Purged}, err
}

// Withdrawal is a takedown that stands.
type Withdrawal struct {
	UUID   uuid.UUID    `json:"id"`
	Kind   content.Kind `json:"kind"`
	Title  string       `json:"title"`
	Reason string       `json:"reason"`
	Time   time.Time    `json:"withdrawn"`
	Purged bool         `json:"purged"`
}

// Withdrawals lists the works that moderators named, newest first.
func (r Reader) Withdrawals(ctx context.Context) ([]Withdrawal, error) {
	return projections.Select(ctx, r.DB,
		func(w *Withdrawal) []any { return []any{&w.UUID, &w.Kind, &w.Title, &w.Reason, &w.Time, &w.Purged} }, `
		SELECT w.uuid, w.kind, v.document->'metadata'->>'title', w.reason, w.withdrawn_on, w.purged
		FROM archive.works w`+atHead+`WHERE w.withdrawn_with = w.uuid ORDER BY w.withdrawn_at DESC`)
}
