package catalog

import (
	"context"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// Reader queries the model. The caller checks access, except in lists, which
// are filtered by a record.Clearance.
type Reader struct {
	DB    *sqlx.DB
	Blobs blob.Store
}

const entryColumns = `e.id, e.revision, e.revised, e.graph, e.secrecy`

func entryFields(e *record.Entry) []any {
	return []any{&e.ID, &e.Revision, &e.Date, &e.Graph, &e.Secrecy}
}

// Find gives the record for an id: its own; else the one named by the text
// before its first underscore; else one that gives it a type. With described,
// the second counts only if it gives the id a type too.
func (r Reader) Find(ctx context.Context, id record.ID, described bool) (record.Entry, error) {
	found, err := projections.Select(ctx, r.DB, entryFields, `SELECT `+entryColumns+` FROM catalog.entries e WHERE id = $1`, id)
	if err == nil && len(found) == 0 {
		found, err = projections.Select(ctx, r.DB, entryFields, `
			SELECT `+entryColumns+` FROM catalog.entries e
			WHERE id = ANY (ARRAY(SELECT record FROM catalog.nodes WHERE id = $1 UNION SELECT $2 WHERE NOT $3))
			ORDER BY id <> $2, withdrawn, NOT released, id LIMIT 1`, id, id.Parent(), described)
	}
	return projections.First(found, err, record.ErrNoSuch(id))
}

// At is a record as it stood at a revision, with its present secrecy.
func (r Reader) At(ctx context.Context, now record.Entry, revision string) (record.Entry, error) {
	found, err := projections.Select(ctx, r.DB, entryFields, `
		SELECT record, revision, revised, graph, $3::int FROM catalog.revisions WHERE record = $1 AND revision = $2`, now.ID, revision, now.Secrecy)
	return projections.First(found, err, record.ErrNoRevision(now.ID, revision))
}

// Revisions lists a record's saves, newest first.
func (r Reader) Revisions(ctx context.Context, id record.ID) ([]record.Revision, error) {
	revisions, err := projections.Select(ctx, r.DB, func(v *record.Revision) []any {
		return []any{&v.ID, &v.Date, &v.By, &v.Message.Text, &v.Message.Lang, &v.Warnings}
	}, `SELECT revision, revised, author, message, lang, warnings FROM catalog.revisions WHERE record = $1 ORDER BY number DESC`, id)
	for i := 0; err == nil && i < len(revisions); i++ {
		if hash := blob.Hash(revisions[i].Warnings); hash != "" {
			revisions[i].Warnings, err = Stored(ctx, r.Blobs, hash)
		}
	}
	return revisions, err
}

// Counter is the highest number reserved with a prefix, if it has a counter.
func (r Reader) Counter(ctx context.Context, prefix record.Prefix) (highest int64, counted bool, err error) {
	err = r.DB.QueryRowContext(ctx, `SELECT coalesce(max(highest), 0), count(*) > 0 FROM catalog.counters WHERE prefix = $1`,
		prefix.Counter()).Scan(&highest, &counted)
	return highest, counted, err
}

// Used picks the ids that name a record, a resource inside one, or a profile.
func (r Reader) Used(ctx context.Context, ids []record.ID) (used []record.ID, err error) {
	err = r.DB.SelectContext(ctx, &used, `
		SELECT id FROM catalog.records WHERE id = ANY($1)
		UNION SELECT id FROM catalog.nodes WHERE id = ANY($1)
		UNION SELECT id FROM public.profiles WHERE id = ANY($1)`, pq.Array(ids))
	return used, err
}

// Unfinished lists the plans that have begun and not finished, oldest first.
func (r Reader) Unfinished(ctx context.Context) (plans []blob.Hash, err error) {
	err = r.DB.SelectContext(ctx, &plans, `SELECT plan FROM catalog.plans ORDER BY position`)
	return plans, err
}

// Stored reads a blob of the catalogue, without its salt.
func Stored(ctx context.Context, blobs blob.Store, hash blob.Hash) ([]byte, error) {
	data, err := blob.Bytes(ctx, blobs, hash)
	return record.Unsalted(data), err
}

// StoredGraph reads the graph of a revision. No hash gives an empty graph.
func StoredGraph(ctx context.Context, blobs blob.Store, hash blob.Hash) (*rdf.Graph, error) {
	if hash == "" {
		return rdf.NewGraph(), nil
	}
	turtle, err := Stored(ctx, blobs, hash)
	if err != nil {
		return nil, err
	}
	return record.Parse(turtle)
}
