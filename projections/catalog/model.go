// Package catalog is the read model of records: their revisions, links, labels,
// volumes and outlines, the imports, the counters of ids, and the plans under way.
package catalog

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/segmentio/encoding/json"

	"pressmark/domain/biblio"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/postgres"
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
CREATE INDEX ON records (revised, id);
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
	import     text COLLATE "C", -- these three are cleared when the import is undone
	source     jsonb,
	source_key bigint,
	PRIMARY KEY (record, number)
);
CREATE INDEX ON revisions (import) WHERE import IS NOT NULL;
CREATE INDEX ON revisions (source_key) WHERE source_key IS NOT NULL;
CREATE TABLE imports (id text COLLATE "C" PRIMARY KEY, file text NOT NULL, several boolean NOT NULL, began timestamptz NOT NULL, revisions bigint NOT NULL, undone bigint NOT NULL);
-- What an import finds a record by.
CREATE TABLE keys (record text COLLATE "C" NOT NULL, key bigint NOT NULL);
CREATE INDEX ON keys (record);
CREATE INDEX ON keys (key);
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
	spelled   text NOT NULL, -- its terms in order, a line for each script, and one of folded syllables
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
	return projector.Model{Name: record.CatalogStream, Version: 4, Schema: schema, Handler: projector.Handler{
		Ignores: projections.AllBut(record.Events, record.CatalogEvents), LeastChunk: 250,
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

// batch collects the revisions of a batch of events, so that each table is written once and
// only the last graph of a record is read.
type batch struct {
	blobs            blob.Store
	revisions        []projections.Row
	heads            map[record.ID]head
	replaced         []record.ID
	imported, undone []projections.Row
}

type head struct {
	record.Revised
	at time.Time
}

// derived lists the tables whose rows follow from a record's graph alone.
var derived = []string{"nodes", "links", "labels", "keys", "volumes", "reproductions", "outlines"}

// These keep a statement within PostgreSQL's limits, whatever a record holds.
const (
	maxRowsPerInsert = 5000
	maxTextLength    = 1000
)

// truncate cuts a label or an IRI to the length that is indexed.
func truncate(text string) string {
	if len(text) > maxTextLength {
		text = fmt.Sprintf("%.*s", maxTextLength, text)
	}
	return postgres.Storable(text)
}

func (b *batch) add(s projections.Step, e record.Revised) {
	id := record.OfStream(s.Stream)
	if b.heads[id] = (head{e, s.Time}); s.Revision > 0 {
		b.replaced = append(b.replaced, id)
	}
	row := projections.Row{
		"record": id, "number": s.Revision, "revision": e.Revision, "revised": s.Time, "graph": e.Graph,
		"author": e.By, "message": e.Message.Text, "lang": e.Message.Lang, "warnings": e.Warnings,
	}
	b.revisions = append(b.revisions, row)
	b.addImport(s, e, row)
}

func (b *batch) write(ctx context.Context, tx *sqlx.Tx) error {
	if len(b.heads) == 0 {
		return nil
	}
	ids := slices.Sorted(maps.Keys(b.heads))
	if len(b.replaced) > 0 {
		if _, err := tx.ExecContext(ctx, deleteSQL, pq.Array(b.replaced)); err != nil {
			return err
		}
	}
	out := rowBuffer{tables: map[string][]projections.Row{"revisions": b.revisions}, insert: func(tables any) error {
		text, err := json.Append(nil, tables, 0) // the standard encoder would spend most of its time sorting each row's names
		if err == nil {
			_, err = tx.ExecContext(ctx, insertSQL, string(text))
		}
		return err
	}}
	ctx, end := memory.UrgentScope(ctx)
	defer end()
	for _, id := range ids {
		endStep := memory.Step(ctx)
		g, err := StoredGraph(ctx, b.blobs, b.heads[id].Graph)
		if err != nil {
			return fmt.Errorf("index %s: %w", id, err)
		}
		out.addRecord(g, id, b.heads[id])
		endStep()
	}
	if out.flush(); out.err != nil {
		return out.err
	}
	return b.writeImports(ctx, tx)
}

// deleteSQL and insertSQL each write to all tables in one statement.
var deleteSQL, insertSQL = func() (remove, insert string) {
	remove, insert = `WITH `, `WITH given AS (SELECT $1::jsonb AS tables)`
	for _, table := range derived {
		remove += fmt.Sprintf(`old_%[1]s AS (DELETE FROM %[1]s WHERE record = ANY($1)), `, table)
	}
	for _, table := range append([]string{"records", "revisions"}, derived...) {
		insert += fmt.Sprintf(`, new_%[1]s AS (INSERT INTO %[1]s SELECT r.* FROM given, jsonb_populate_recordset(NULL::%[1]s, tables->'%[1]s') r)`, table)
	}
	return remove + `old AS (DELETE FROM records WHERE id = ANY($1)) SELECT`, insert + ` SELECT`
}()

// rowBuffer buffers inserts, and keeps the first error.
type rowBuffer struct {
	tables map[string][]projections.Row
	count  int
	insert func(tables any) error
	err    error
}

func (r *rowBuffer) flush() {
	if r.err == nil {
		r.err = r.insert(r.tables)
	}
	r.tables, r.count = map[string][]projections.Row{}, 0
}

func (r *rowBuffer) add(table string, row projections.Row) {
	r.tables[table] = append(r.tables[table], row)
	if r.count++; r.count == maxRowsPerInsert {
		r.flush()
	}
}

func (r *rowBuffer) addRecord(g *rdf.Graph, id record.ID, h head) {
	r.add("records", recordRow(g, id, h))
	for _, node := range record.Typed(g) {
		if node != id {
			r.add("nodes", projections.Row{"record": id, "id": node})
		}
	}
	for _, link := range record.Links(g) {
		r.add("links", projections.Row{"record": id, "subject": truncate(link.Subject), "property": truncate(link.Property), "target": link.Target})
	}
	for _, label := range record.Labels(g, id) {
		r.add("labels", labelRow(id, label))
	}
	for _, key := range biblio.Keys(g, id) {
		r.add("keys", projections.Row{"record": id, "key": keyOf(key)})
	}
	switch id.Type() {
	case record.ImageInstance:
		for _, v := range record.Volumes(g, id) {
			r.add("volumes", projections.Row{"record": id, "id": v.ID, "number": v.Number, "pages": v.Pages})
		}
	case record.Instance:
		r.addRelations("reproductions", "scans", id, g.Objects(id.Term(), record.HasReproduction), record.ImageInstance)
	case record.Outline:
		r.addRelations("outlines", "instance", id, g.Objects(id.Term(), record.OutlineOf), record.Instance)
	}
}

func (r *rowBuffer) addRelations(table, column string, id record.ID, values []rdf.Term, want record.Type) {
	for _, value := range values {
		if other, ok := record.IDOf(value); ok && other.Type() == want {
			r.add(table, projections.Row{"record": id, column: other})
		}
	}
}

func recordRow(g *rdf.Graph, id record.ID, h head) projections.Row {
	status, title := record.Status(g, id), record.Title(g, id)
	row := projections.Row{
		"id": id, "type": id.Type(), "revision": h.Revision, "revised": h.at, "graph": h.Graph,
		"released": status == record.Released, "withdrawn": status == record.Withdrawn, "secrecy": record.SecrecyOf(g, id),
		"label": truncate(title.Text), "lang": truncate(title.Lang),
	}
	if id.Type() == record.ImageInstance {
		row["scans"] = record.ScansStanding(g, id)
	}
	return row
}
