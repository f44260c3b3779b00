package catalog

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/postgres"
	"pressmark/projections"
)

// batch collects the revisions of a batch of events, so that each table is written once and
// only the last graph of a record is read.
type batch struct {
	blobs     blob.Store
	revisions []projections.Row
	heads     map[record.ID]head
}

type head struct {
	record.Revised
	at time.Time
}

// derived lists the tables whose rows follow from a record's graph alone.
var derived = []string{"nodes", "links", "labels", "volumes", "reproductions", "outlines"}

// These keep a statement within PostgreSQL's limits, whatever a record holds.
const (
	maxRowsPerInsert = 5000
	maxTextLength    = 1000
)

// truncate cuts a label or an IRI to the length that is indexed.
func truncate(text string) string { return postgres.Storable(fmt.Sprintf("%.*s", maxTextLength, text)) }

func (b *batch) add(s projections.Step, e record.Revised) {
	id := record.OfStream(s.Stream)
	b.heads[id] = head{e, s.Time}
	b.revisions = append(b.revisions, projections.Row{
		"record": id, "number": s.Revision, "revision": e.Revision, "revised": s.Time, "graph": e.Graph,
		"author": e.By, "message": e.Message.Text, "lang": e.Message.Lang, "warnings": e.Warnings,
	})
}

func (b *batch) write(ctx context.Context, tx *sqlx.Tx) error {
	if len(b.heads) == 0 {
		return nil
	}
	ids := slices.Sorted(maps.Keys(b.heads))
	if _, err := tx.ExecContext(ctx, deleteSQL, pq.Array(ids)); err != nil {
		return err
	}
	out := rowBuffer{tables: map[string][]projections.Row{"revisions": b.revisions}, insert: func(tables any) error {
		_, err := tx.ExecContext(ctx, insertSQL, projections.AsJSON(tables))
		return err
	}}
	for _, id := range ids {
		g, err := StoredGraph(ctx, b.blobs, b.heads[id].Graph)
		if err != nil {
			return fmt.Errorf("index %s: %w", id, err)
		}
		out.addRecord(g, id, b.heads[id])
	}
	out.flush()
	return out.err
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
