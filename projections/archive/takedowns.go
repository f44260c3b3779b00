package archive

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/projections"
)

func (s step) withdraw(ctx context.Context, e archive.WorksWithdrawn) error {
	const mark = `UPDATE works SET withdrawn_with = $2, withdrawn_at = $3, changed_at = $3, withdrawn_on = $4, reason = $5 WHERE uuid = ANY($1)`
	return projections.InOrder(
		func() error { return s.Exec(ctx, mark, pq.Array(e.Works), e.Work, s.Position, s.Time, e.Reason) },
		func() error { return s.unbake(ctx, e.Unbaked...) },
		func() error { return s.queue(ctx, e.Unbaked) },
		func() error { return s.rechooseCanonical(ctx, e.Works) },
	)
}

func (s step) restore(ctx context.Context, e archive.WorksRestored) error {
	const unmark = `UPDATE works SET withdrawn_with = NULL, withdrawn_at = NULL, withdrawn_on = NULL, reason = NULL, changed_at = $2 WHERE uuid = ANY($1)`
	return projections.InOrder(
		func() error { return s.Exec(ctx, unmark, pq.Array(e.Works), s.Position) },
		func() error { return s.queue(ctx, e.Rebake) },
		func() error { return s.rechooseCanonical(ctx, e.Works) },
	)
}

func (s step) purgeVersions(ctx context.Context, e archive.VersionsPurged) error {
	if err := s.touch(ctx, projections.WorksOf(e.Versions)...); err != nil {
		return err
	}
	return s.Exec(ctx, `UPDATE versions SET purged = true WHERE (uuid, major, minor) IN `+identSet, identRows(e.Versions))
}

func (s step) correctReason(ctx context.Context, e archive.ReasonCorrected) error {
	if err := s.touch(ctx, e.Of.UUID); err != nil {
		return err
	}
	if e.Of.Version.IsZero() {
		return s.Exec(ctx, `UPDATE works SET reason = $2 WHERE $1 IN (uuid, withdrawn_with)`, e.Of.UUID, e.Reason)
	}
	return s.Exec(ctx, `UPDATE versions SET reason = $3 WHERE (uuid, major, minor) IN `+identSet+` OR withdrawn_with = $2`,
		identRows([]ident.Ident{e.Of}), e.Of.String(), e.Reason)
}

func (s step) withdrawVersions(ctx context.Context, e archive.VersionsWithdrawn) error {
	const mark = `UPDATE versions SET withdrawn_with = $2, withdrawn_at = $3, withdrawn_on = $4, reason = $5 WHERE (uuid, major, minor) IN ` + identSet
	return projections.InOrder(
		func() error {
			return s.Exec(ctx, mark, identRows(e.Versions), e.Version.String(), s.Position, s.Time, e.Reason)
		},
		func() error { return s.unbake(ctx, e.Unbaked...) },
		func() error { return s.queue(ctx, e.Unbaked) },
		func() error { return s.followVersions(ctx, projections.WorksOf(e.Versions)) },
	)
}

func (s step) restoreVersions(ctx context.Context, e archive.VersionsRestored) error {
	const unmark = `UPDATE versions SET withdrawn_with = NULL, withdrawn_at = NULL, withdrawn_on = NULL, reason = NULL WHERE (uuid, major, minor) IN ` + identSet
	return projections.InOrder(
		func() error { return s.Exec(ctx, unmark, identRows(e.Versions)) },
		func() error { return s.queue(ctx, e.Rebake) },
		func() error { return s.followVersions(ctx, projections.WorksOf(e.Versions)) },
	)
}

// followVersions derives again all that depends on which versions of the works are withdrawn.
func (s step) followVersions(ctx context.Context, works []uuid.UUID) error {
	const heads = `
		UPDATE works w SET changed_at = $2, (head_major, head_minor, vacant) = (
			SELECT major, minor, v.withdrawn_with IS NOT NULL FROM versions v WHERE v.uuid = w.uuid ORDER BY 3, 1 DESC, 2 DESC LIMIT 1)
		WHERE uuid = ANY($1)`
	const files = `
		UPDATE files SET withdrawn = (work, sha1) NOT IN (
			SELECT uuid, file->>'sha1' FROM versions, json_array_elements(document->'resources') file
			WHERE uuid = ANY($1) AND withdrawn_with IS NULL AND file->'borrowed' IS NULL)
		WHERE work = ANY($1)`
	return projections.InOrder(
		func() error { return s.Exec(ctx, heads, pq.Array(works), s.Position) },
		func() error { return s.Exec(ctx, files, pq.Array(works)) },
		func() error { return s.rechooseLatest(ctx, works) },
		func() error { return s.rechooseCanonical(ctx, works) },
	)
}

func (s step) rechooseLatest(ctx context.Context, works []uuid.UUID) error {
	err := s.Exec(ctx, `
		UPDATE works w SET latest_major = NULL, latest_minor = NULL, revised = NULL FROM versions v
		WHERE w.uuid = ANY($1) AND (v.uuid, v.major, v.minor) = (w.uuid, w.latest_major, w.latest_minor) AND v.withdrawn_with IS NOT NULL`, pq.Array(works))
	if err != nil {
		return err
	}
	next, err := projections.Select(ctx, s.Tx, func(v *content.Published) []any { return []any{projections.Into(v)} }, `
		SELECT DISTINCT ON (uuid) document FROM versions v JOIN works w USING (uuid)
		WHERE uuid = ANY($1) AND served AND v.withdrawn_with IS NULL AND (latest_major IS NULL OR (latest_major, latest_minor) < (major, minor))
		ORDER BY uuid, major DESC, minor DESC`, pq.Array(works))
	if err != nil {
		return err
	}
	return s.serve(ctx, next...)
}
