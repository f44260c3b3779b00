package archive

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/projections"
)

// attachedFiles selects the works that are library files of the title $1.
const attachedFiles = `SELECT w.uuid FROM archive.works w WHERE w.kind = 'item' AND w.part_of = $1`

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
			AND page.part_of IS NOT NULL AND page.withdrawn_with IS NULL AND NOT EXISTS (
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
	return archive.Takedown{Work: id, Kind: work.Kind, Withdrawn: work.WithdrawnWhole, Reason: work.Reason, Purged: work.Purged}, err
}

// ToWithdrawVersion is ToWithdraw for one version. A book takes along the versions of
// its own pages, and of those that were uploaded with it, that no other version holds.
func (r Reader) ToWithdrawVersion(ctx context.Context, id ident.Ident) (archive.Takedown, error) {
	t, err := r.versionTakedown(ctx, id)
	if err != nil {
		return t, err
	}
	if t.Withdrawn {
		t.PageVersions, err = projections.Select(ctx, r.DB, identFields,
			`SELECT uuid, major, minor FROM archive.versions WHERE withdrawn_with = $1 AND uuid <> $2 ORDER BY 1, 2`, id.String(), id.UUID)
	} else {
		err = r.gatherVersion(ctx, &t)
	}
	if err != nil {
		return t, err
	}
	return t, r.gatherPurge(ctx, &t)
}

// heldPages joins each page of the version ($1, $2, $3) as w, in the version v that is held.
const heldPages = ` archive.placements held JOIN archive.works w ON w.uuid = held.page
	JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (held.page, held.page_major, held.page_minor)
	WHERE (held.book, held.major, held.minor) = ($1, $2, $3) AND NOT held.baked AND NOT w.purged AND NOT v.purged `

// holdingBooks joins each version v of a book that holds one of the versions in $1, as page.
const holdingBooks = ` archive.versions page
	JOIN archive.placements p ON (p.page, p.page_major, p.page_minor) = (page.uuid, page.major, page.minor) AND NOT p.baked
	JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (p.book, p.major, p.minor) JOIN archive.works w ON w.uuid = v.uuid
	WHERE (page.uuid, page.major, page.minor) IN ` + identSet + ` AND NOT w.purged AND NOT v.purged `

func (r Reader) gatherVersion(ctx context.Context, t *archive.Takedown) (err error) {
	t.PageVersions, err = projections.Select(ctx, r.DB, identFields, `
		SELECT v.uuid, v.major, v.minor FROM`+heldPages+`AND v.withdrawn_with IS NULL
			AND (w.part_of = $1 OR v.publication IN (SELECT publication FROM archive.uploads WHERE uuid = $1))
			AND NOT EXISTS (
				SELECT FROM archive.placements p JOIN archive.works book ON book.uuid = p.book
				JOIN archive.versions other ON (other.uuid, other.major, other.minor) = (p.book, p.major, p.minor)
				WHERE (p.page, p.page_major) = (v.uuid, v.major) AND NOT p.baked AND (p.book, p.major, p.minor) <> ($1, $2, $3)
					AND other.withdrawn_with IS NULL AND (p.book = $1 OR book.withdrawn_with IS NULL))
		ORDER BY 1, 2`, t.Work, t.Version.Major, t.Version.Minor)
	if err == nil {
		t.Affected, err = projections.Select(ctx, r.DB, identFields,
			`SELECT DISTINCT v.uuid, v.major, v.minor FROM`+holdingBooks+`ORDER BY 1, 2, 3`, identRows(t.Versions()))
		t.Affected = slices.DeleteFunc(t.Affected, func(book ident.Ident) bool { return book == t.Ident() })
	}
	if err == nil {
		t.Latest, err = r.latestAfter(ctx, t.Ident(), false)
	}
	return err
}

// gatherPurge looks at the versions that were purged before too, as the last
// version that took over a file from one of them may be going now.
func (r Reader) gatherPurge(ctx context.Context, t *archive.Takedown) error {
	const going = `(v.purged OR (v.uuid, v.major, v.minor) IN ` + identSet + `)`
	err := r.DB.QueryRowContext(ctx, `
		SELECT json_object_agg(uuid, publications) FROM (
			SELECT uuid, array_agg(u.publication ORDER BY u.publication) AS publications
			FROM archive.uploads u JOIN archive.versions v USING (uuid, major, minor) WHERE uuid = ANY($2) AND `+going+` GROUP BY 1) works`,
		identRows(t.Versions()), pq.Array(projections.WorksOf(t.Versions()))).Scan(projections.Into(&t.Uploads))
	if err != nil {
		return err
	}
	return r.DB.SelectContext(ctx, &t.Kept, `
		SELECT blob FROM archive.versions v, LATERAL (
			SELECT file->>'blob' FROM json_array_elements(document->'resources') file UNION SELECT document->'original'->>'blob') named (blob)
		WHERE uuid = $2 AND blob IS NOT NULL GROUP BY 1 HAVING bool_or(`+going+`) AND NOT bool_and(`+going+`) ORDER BY 1`,
		identRows(t.Versions()), t.Work)
}

// ToRestoreVersion is ToRestore for one version.
func (r Reader) ToRestoreVersion(ctx context.Context, id ident.Ident) (archive.Takedown, error) {
	t, err := r.versionTakedown(ctx, id)
	if err != nil || !t.Withdrawn {
		return t, err
	}
	t.PageVersions, err = projections.Select(ctx, r.DB, identFields, `
		SELECT v.uuid, v.major, v.minor FROM`+heldPages+`AND v.withdrawn_with <> v.uuid || '@' || v.major ORDER BY 1, 2`,
		id.UUID, id.Version.Major, id.Version.Minor)
	if err != nil {
		return t, err
	}
	t.Affected, err = projections.Select(ctx, r.DB, identFields, `
		SELECT v.uuid, v.major, v.minor FROM`+holdingBooks+`AND v.edition >= page.withdrawn_at AND v.withdrawn_at IS DISTINCT FROM page.withdrawn_at
		UNION SELECT uuid, major, minor FROM archive.versions WHERE (uuid, major, minor) IN `+identSet+` AND state IN ($2, $3)
		ORDER BY 1, 2, 3`, identRows(t.Versions()), archive.Queued, archive.Processing)
	if err == nil {
		t.Latest, err = r.latestAfter(ctx, id, true)
	}
	return t, err
}

func (r Reader) versionTakedown(ctx context.Context, id ident.Ident) (archive.Takedown, error) {
	t := archive.Takedown{Work: id.UUID, Version: id.Version}
	var erased bool
	err := r.DB.QueryRowContext(ctx, `
		SELECT w.kind, w.purged, v.withdrawn_with IS NOT NULL, coalesce(v.reason, ''), v.purged
		FROM archive.works w JOIN archive.versions v USING (uuid) WHERE (uuid, major, minor) = ($1, $2, $3)`,
		id.UUID, id.Version.Major, id.Version.Minor).Scan(&t.Kind, &erased, &t.Withdrawn, &t.Reason, &t.Purged)
	if erased {
		return t, fault.New(fault.Conflict, "The %s %s was purged in all its versions.", t.Kind, id.UUID)
	}
	return t, notFound(err, "version "+id.Version.String()+" of the work "+id.UUID.String())
}

// latestAfter finds what is served once a version is withdrawn or restored; nil if that stays the same.
func (r Reader) latestAfter(ctx context.Context, id ident.Ident, restored bool) (*archive.Latest, error) {
	latest, now := archive.Latest{Version: ident.Ident{UUID: id.UUID}}, ident.Version{}
	err := r.DB.QueryRowContext(ctx, `
		SELECT coalesce(w.latest_major, 0), coalesce(w.latest_minor, 0), coalesce(major, 0), coalesce(minor, 0), coalesce(release, '')
		FROM archive.works w LEFT JOIN (
			SELECT major, minor, release FROM archive.versions JOIN archive.commits USING (publication)
			WHERE uuid = $1 AND served AND CASE WHEN (major, minor) = ($2, $3) THEN $4 ELSE withdrawn_with IS NULL END
			ORDER BY 1 DESC, 2 DESC LIMIT 1) v ON true
		WHERE w.uuid = $1`, id.UUID, id.Version.Major, id.Version.Minor, restored,
	).Scan(&now.Major, &now.Minor, &latest.Version.Version.Major, &latest.Version.Version.Minor, &latest.Release)
	if err != nil || latest.Version.Version == now {
		return nil, err
	}
	exports, err := r.Exports(ctx, latest.Version)
	for _, format := range archive.Formats(content.Book) {
		if e := exports[format]; e.File != "" {
			latest.Exports = append(latest.Exports, archive.ExportFinished{Work: latest.Version, Format: format, File: e.File, Size: e.Size})
		}
	}
	return &latest, err
}

// Withdrawal is a takedown that has not been undone.
type Withdrawal struct {
	UUID    uuid.UUID     `json:"id"`
	Version ident.Version `json:"version,omitzero"` // zero for a whole work
	Kind    content.Kind  `json:"kind"`
	Title   string        `json:"title"`
	Reason  string        `json:"reason"`
	Time    time.Time     `json:"withdrawn"`
	Purged  bool          `json:"purged"`
}

// Withdrawals lists the works and versions that moderators named, newest first.
func (r Reader) Withdrawals(ctx context.Context) ([]Withdrawal, error) {
	return projections.Select(ctx, r.DB, func(w *Withdrawal) []any {
		return []any{&w.UUID, &w.Version.Major, &w.Version.Minor, &w.Kind, &w.Title, &w.Reason, &w.Time, &w.Purged, new(int64)}
	}, `SELECT w.uuid, 0, 0, w.kind, `+titleColumn+`, w.reason, w.withdrawn_on, w.purged, w.withdrawn_at
		FROM archive.works w`+atHead+`WHERE w.withdrawn_with = w.uuid
		UNION ALL
		SELECT w.uuid, v.major, v.minor, w.kind, `+titleColumn+`, v.reason, v.withdrawn_on, v.purged OR w.purged, v.withdrawn_at
		FROM archive.works w JOIN archive.versions v USING (uuid)
		WHERE v.withdrawn_with IS NOT NULL AND starts_with(v.withdrawn_with, w.uuid::text)
		ORDER BY withdrawn_at DESC`)
}
