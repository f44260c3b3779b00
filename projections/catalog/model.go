// Package catalog is the read model of records: their revisions, links, labels,
// volumes and outlines, the counters of ids, and the plans under way.
package catalog

import (
	"context"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

const schema = `
CREATE TABLE records (
	id        text COLLATE "C" PRIMARY KEY,
	type      text NOT NULL,
	revision  text NOT NULL,
	revised   timestamptz NOT NULL,
	graph     text NOT NULL,
	released  boolean NOT NULL,
	withdrawn boolean NOT NULL,
	secrecy   smallint NOT NULL, -- its own; see entries
	label     text NOT NULL,
	lang      text NOT NULL,
	scans     jsonb              -- the standing of an image instance's images
);
CREATE TABLE revisions (
	record   text COLLATE "C",
	number   bigint,
	revision text NOT NULL,
	revised  timestamptz NOT NULL,
	graph    text NOT NULL,
	author   text NOT NULL,
	message  text NOT NULL,
	lang     text NOT NULL,
	warnings text NOT NULL,
	PRIMARY KEY (record, number)
);
-- The other resources to which a record gives a type.
CREATE TABLE nodes (record text COLLATE "C", id text COLLATE "C", PRIMARY KEY (record, id));
CREATE INDEX ON nodes (id);
CREATE TABLE links (record text COLLATE "C" NOT NULL, subject text COLLATE "C" NOT NULL, property text COLLATE "C" NOT NULL, target text COLLATE "C" NOT NULL);
CREATE INDEX ON links (record);
CREATE INDEX ON links (target);
CREATE TABLE labels (
	record    text COLLATE "C" NOT NULL,
	resource  text COLLATE "C" NOT NULL,
	type      text NOT NULL,
	label     text COLLATE "C" NOT NULL,
	lang      text COLLATE "C" NOT NULL,
	preferred boolean NOT NULL,
	spelled   text NOT NULL, -- its terms in order, a line for each script
	terms     text[] COLLATE "C" NOT NULL
);
CREATE INDEX ON labels (record);
CREATE INDEX ON labels USING gin (terms) WITH (gin_pending_list_limit = 256);
CREATE TABLE volumes (record text COLLATE "C", id text COLLATE "C", number bigint NOT NULL, pages bigint NOT NULL, PRIMARY KEY (record, id));
CREATE TABLE syncs (record text COLLATE "C", volume text COLLATE "C", position bigint NOT NULL, PRIMARY KEY (record, volume));
CREATE TABLE reproductions (record text COLLATE "C", scans text COLLATE "C", PRIMARY KEY (record, scans));
CREATE INDEX ON reproductions (scans);
CREATE TABLE outlines (record text COLLATE "C", instance text COLLATE "C", PRIMARY KEY (record, instance));
CREATE INDEX ON outlines (instance);
CREATE TABLE counters (prefix text COLLATE "C" PRIMARY KEY, highest bigint NOT NULL);
CREATE TABLE plans (plan text PRIMARY KEY, position bigint NOT NULL);

-- Records with the secrecy of their graphs. An outline is at least as secret as its
-- instance, and as the least secret of its scans. Other records are public unless hidden.
CREATE VIEW entries AS
SELECT r.id, r.type, r.revision, r.revised, r.graph, r.released, r.withdrawn, r.label, r.lang,
	CASE WHEN r.type = 'O' THEN greatest(r.secrecy, (
		SELECT max(greatest(
			(SELECT secrecy FROM records WHERE id = o.instance),
			(SELECT min(w.secrecy) FROM reproductions p JOIN records w ON w.id = p.scans WHERE p.record = o.instance)))
		FROM outlines o WHERE o.record = r.id))
	WHEN r.secrecy = 2 THEN 2 ELSE 0 END AS secrecy
FROM records r;`

// Model builds the catalogue's tables. It needs no SHACL shapes.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: record.CatalogStream, Version: 1, Schema: schema, Handler: projector.Handler{
		Ignores: projections.AllBut(record.Events, record.CatalogEvents),
		Apply: func(ctx context.Context, tx *sqlx.Tx, events []eventlog.Recorded) error {
			b := batch{blobs: blobs, heads: map[record.ID]head{}}
			if err := projections.Each(b.apply, record.Events, record.CatalogEvents).Apply(ctx, tx, events); err != nil {
				return err
			}
			return b.write(ctx, tx)
		},
	}}
}

func (b *batch) apply(ctx context.Context, s projections.Step) error {
	if plan, begun := record.PlanOf(s.Event); begun {
		return s.Exec(ctx, `INSERT INTO plans VALUES ($1, $2)`, plan, s.Position)
	}
	switch e := s.Event.(type) {
	case record.PlanFinished:
		return s.Exec(ctx, `DELETE FROM plans WHERE plan = $1`, e.Plan)
	case record.IDsReserved:
		return s.Exec(ctx, `
			INSERT INTO counters SELECT key, value::bigint FROM json_each_text($1)
			ON CONFLICT (prefix) DO UPDATE SET highest = excluded.highest`, projections.AsJSON(e.Counters))
	case record.Revised:
		b.add(s, e)
		if len(e.Synced) > 0 {
			return s.Exec(ctx, `
				INSERT INTO syncs SELECT $1, unnest($2::text[]), $3
				ON CONFLICT (record, volume) DO UPDATE SET position = excluded.position`, record.OfStream(s.Stream), pq.Array(e.Synced), s.Position)
		}
	}
	return nil
}
