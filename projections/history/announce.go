package history

import (
	"bytes"
	"context"
	"slices"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/domain/imprint"
	"pressmark/domain/record"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
	"pressmark/projections/catalog"
)

// isPublic holds for a work w that access.Decide shows to a stranger, unless it is withdrawn.
const isPublic = `w.access = '` + string(access.Open) + `'`

// nextEvent numbers the changes of the event at hand.
const nextEvent = `(SELECT coalesce(max(event), 0) + 1 FROM changes)`

func (s step) commit(ctx context.Context, e archive.VersionsCommitted) error {
	release, err := blob.JSON[archive.Release](ctx, s.blobs, e.Release)
	if err != nil {
		return err
	}
	var rows []projections.Row
	var steps []Step
	var served []ident.Ident
	for _, v := range release.Versions {
		rows = append(rows, projections.Row{
			"uuid": v.UUID, "version": v.Version, "kind": v.Kind, "access": v.Access, "path": imprint.Path(v.Work), "title": v.Metadata.Title,
		})
		steps = append(steps, Step{Action: committed, Work: v.UUID, Publication: e.Publication, Version: v.Version.String()})
		if !slices.Contains(release.ToBake, v.Ident()) {
			served = append(served, v.Ident())
		}
	}
	return projections.InOrder(
		func() error { return s.saveVersions(ctx, e.Publication, rows) },
		func() error { return s.note(ctx, steps...) },
		func() error { return s.serve(ctx, served...) })
}

func (s step) saveVersions(ctx context.Context, publication int64, rows []projections.Row) error {
	return s.Exec(ctx, `
		WITH new AS (SELECT * FROM json_to_recordset($2) AS r(uuid uuid, version text, kind text, access text, path text, title text)),
			w AS (INSERT INTO works SELECT uuid, kind, access, path FROM new ON CONFLICT (uuid) DO UPDATE SET path = excluded.path),
			v AS (INSERT INTO versions SELECT uuid, version, title FROM new)
		UPDATE publications SET committed = true WHERE id = $1`, publication, projections.Rows(rows))
}

// serve announces a version as published the first time, and as baked after that.
func (s step) serve(ctx context.Context, versions ...ident.Ident) error {
	return s.Exec(ctx, `
		WITH given AS (
			SELECT split_part(ident, '@', 1)::uuid AS work, split_part(ident, '@', 2) AS version, n
			FROM json_array_elements_text($2) WITH ORDINALITY AS g(ident, n)
		), marked AS (
			UPDATE versions v SET served = true FROM given g WHERE (v.work, v.version) = (g.work, g.version)
		)
		INSERT INTO changes SELECT `+nextEvent+`, n, $1, CASE WHEN v.served THEN $3 ELSE $4 END, work, NULL, version
		FROM given JOIN versions v USING (work, version) JOIN works w ON w.uuid = work WHERE `+isPublic+` AND NOT w.withdrawn`,
		s.Time, projections.Rows(versions), baked, published)
}

// takeDown announces a step of a takedown for the works that were ever served.
func (s step) takeDown(ctx context.Context, action Action, works []uuid.UUID) error {
	idents := make([]ident.Ident, len(works))
	for i, work := range works {
		idents[i].UUID = work
	}
	if err := s.noteEach(ctx, action, "", idents...); err != nil {
		return err
	}
	return s.Exec(ctx, `
		WITH marked AS (UPDATE works SET withdrawn = $4 WHERE uuid = ANY($2))
		INSERT INTO changes SELECT `+nextEvent+`, n, $1, $3, w.uuid, NULL, ''
		FROM unnest($2::uuid[]) WITH ORDINALITY AS g(uuid, n) JOIN works w USING (uuid)
		WHERE `+isPublic+` AND EXISTS (SELECT FROM versions WHERE work = w.uuid AND served)`,
		s.Time, pq.Array(works), action, action != restored)
}

// revise announces the hiding of a public record as its withdrawal. It leaves
// out outlines, which other records can close, and the records of restricted works.
func (s step) revise(ctx context.Context, id record.ID, e record.Revised) error {
	if id.Type() == record.Outline {
		return nil
	}
	hidden, err := s.hides(ctx, id, e.Graph)
	if err != nil {
		return err
	}
	return s.Exec(ctx, `
		WITH news AS (
			SELECT CASE WHEN $3 THEN $6 WHEN was.hidden THEN $7 ELSE $8 END AS action
			FROM (SELECT (SELECT hidden FROM records WHERE id = $2) AS hidden) was
			WHERE NOT ($3 AND coalesce(was.hidden, true)) AND NOT EXISTS (SELECT FROM works w WHERE w.uuid = $5 AND NOT `+isPublic+`)
		), marked AS (
			INSERT INTO records SELECT $2, $3 FROM news ON CONFLICT (id) DO UPDATE SET hidden = excluded.hidden
		)
		INSERT INTO changes SELECT `+nextEvent+`, 1, $1, action, NULL, $2, CASE WHEN $3 THEN '' ELSE $4 END FROM news`,
		s.Time, id, hidden, e.Revision, imprint.WorkOf(id), withdrawn, restored, revised)
}

// hides parses only the few graphs that name the status, to keep up with an import.
func (s step) hides(ctx context.Context, id record.ID, graph blob.Hash) (bool, error) {
	turtle, err := catalog.Stored(ctx, s.blobs, graph)
	if err != nil || !bytes.Contains(turtle, []byte(record.HiddenStatus.Value[len(record.BDA):])) {
		return false, err
	}
	g, err := record.Parse(turtle)
	return err == nil && record.SecrecyOf(g, id) == record.Hidden, err
}
