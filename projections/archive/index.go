package archive

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

const atHead = ` JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (w.uuid, w.head_major, w.head_minor) `

// Heads finds the newest version of those of the works that are published.
func (r Reader) Heads(ctx context.Context, works []uuid.UUID) (map[uuid.UUID]archive.Head, error) {
	heads, err := projections.Select(ctx, r.DB,
		func(h *archive.Head) []any { return []any{projections.Into(&h.Published), &h.Withdrawn} },
		`SELECT v.document, w.withdrawn_with IS NOT NULL FROM archive.works w`+atHead+`WHERE w.uuid = ANY($1)`, pq.Array(works))
	return projections.ByKey(heads, func(h archive.Head) uuid.UUID { return h.UUID }), err
}

// Index gathers what a commit of these works depends on.
func (r Reader) Index(ctx context.Context, works []uuid.UUID) (index archive.Index, err error) {
	if index.Heads, err = r.Heads(ctx, works); err != nil {
		return index, err
	}
	index.Holders, err = projections.Select(ctx, r.DB,
		func(p *content.Published) []any { return []any{projections.Into(p)} }, `
		SELECT v.document FROM archive.works w`+atHead+`
		WHERE NOT w.purged AND (w.uuid, w.head_major, w.head_minor) IN (
			SELECT book, major, minor FROM archive.placements WHERE page = ANY($1) AND NOT baked)
		ORDER BY w.legacy_id`, pq.Array(works))
	if err != nil {
		return index, err
	}
	err = r.DB.QueryRowContext(ctx, `
		SELECT json_object_agg(k, (SELECT max(legacy_id) FROM archive.works WHERE kind = k)) FROM unnest($1::text[]) k`,
		pq.Array(content.Kinds())).Scan(projections.Into(&index.LastLegacyID))
	return index, err
}

// Release finds what a publication committed; empty if it has not.
func (r Reader) Release(ctx context.Context, publication int64) (release blob.Hash, err error) {
	err = r.DB.GetContext(ctx, &release, `SELECT coalesce((SELECT release FROM archive.commits WHERE publication = $1), '')`, publication)
	return release, err
}

func identFields(id *ident.Ident) []any { return []any{&id.UUID, &id.Version.Major, &id.Version.Minor} }

// Published finds a version, or the head, with its work's standing.
func (r Reader) Published(ctx context.Context, id ident.Ident) (content.Published, access.Standing, error) {
	entry, err := r.Entry(ctx, id)
	return entry.Version.Published, entry.Work.Standing, err
}

// attachedFiles selects the works that are library files of the title $1.
const attachedFiles = `SELECT w.uuid FROM archive.works w` + atHead + `WHERE w.kind = 'item' AND (v.document->'detail'->>'of')::uuid = $1`

// ToWithdraw gathers what withdrawing or purging a work depends on. A page
// that was first published on its own is not withdrawn with a book.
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
		UNION `+attachedFiles+` AND w.withdrawn_with IS NULL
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
// pages, except those that were withdrawn by name.
func (r Reader) ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error) {
	t, err := r.takedown(ctx, id)
	if err != nil {
		return t, err
	}
	err = r.DB.SelectContext(ctx, &t.Pages, `
		SELECT uuid FROM archive.works
		WHERE uuid IN (SELECT page FROM archive.placements WHERE book = $1 AND NOT baked)
			AND withdrawn_with <> uuid AND NOT purged
		UNION `+attachedFiles+` AND w.withdrawn_with = $1 AND NOT w.purged ORDER BY 1`, id)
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

// Withdrawal is a takedown that has not been undone.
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
