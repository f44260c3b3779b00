package catalog

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/projections"
)

// keyOf is a key as the tables have it, which keeps their indexes small.
func keyOf(key string) int64 {
	sum := sha256.Sum256([]byte(key))
	return int64(binary.BigEndian.Uint64(sum[:]))
}

// addImport adds to a revision's row what it has to do with an import.
func (b *batch) addImport(s projections.Step, e record.Revised, row projections.Row) {
	if e.Undoes != "" {
		b.undone = append(b.undone, projections.Row{"record": row["record"], "number": s.Revision, "import": e.Undoes})
	}
	if e.Import == "" {
		return
	}
	step := projections.Row{"id": e.Import, "began": s.Time, "position": s.Position, "file": ""}
	if row["import"] = e.Import; e.Source != nil {
		row["source"], row["source_key"], step["file"] = e.Source, keyOf(e.Source.Key()), e.Source.File
	}
	b.imported = append(b.imported, step)
}

func (b *batch) writeImports(ctx context.Context, tx *sqlx.Tx) (err error) {
	if len(b.imported) > 0 {
		_, err = tx.ExecContext(ctx, `
			INSERT INTO imports AS i SELECT id, (array_agg(file ORDER BY file = '', position))[1], count(DISTINCT nullif(file, '')) > 1, min(began), count(*), 0
			FROM json_to_recordset($1) AS step(id text, file text, began timestamptz, position numeric) GROUP BY id
			ON CONFLICT (id) DO UPDATE SET file = coalesce(nullif(i.file, ''), excluded.file),
				several = i.several OR excluded.several OR (i.file <> '' AND excluded.file NOT IN ('', i.file)),
				began = least(i.began, excluded.began), revisions = i.revisions + excluded.revisions`, projections.AsJSON(b.imported))
	}
	if err == nil && len(b.undone) > 0 {
		_, err = tx.ExecContext(ctx, `
			WITH cleared AS (
				UPDATE revisions r SET import = NULL, source = NULL, source_key = NULL
				FROM json_to_recordset($1) AS undo(record text, number bigint, import text)
				WHERE r.record = undo.record AND r.number < undo.number AND r.import = undo.import RETURNING undo.import
			)
			UPDATE imports SET undone = undone + n FROM (SELECT import, count(*) AS n FROM cleared GROUP BY 1) c WHERE id = c.import`, projections.AsJSON(b.undone))
	}
	return err
}

// Keyed gives the first few records that have each key, of their content or of a source.
func (r Reader) Keyed(ctx context.Context, keys []string) (map[string][]record.ID, error) {
	type match struct {
		key int64
		id  record.ID
	}
	byHash, hashes := map[int64]string{}, pq.Int64Array{}
	for _, key := range keys {
		if hash := keyOf(key); byHash[hash] == "" {
			byHash[hash], hashes = key, append(hashes, hash)
		}
	}
	matches, err := projections.Select(ctx, r.DB, func(m *match) []any { return []any{&m.key, &m.id} }, `
		SELECT k, record FROM unnest($1::bigint[]) k, LATERAL (
			SELECT record FROM catalog.keys WHERE key = k UNION SELECT record FROM catalog.revisions WHERE source_key = k ORDER BY 1 LIMIT 20) found`, hashes)
	keyed := map[string][]record.ID{}
	for _, m := range matches {
		keyed[byHash[m.key]] = append(keyed[byHash[m.key]], m.id)
	}
	return keyed, err
}

// Withdrawn has an entry for each of the ids that is a record.
func (r Reader) Withdrawn(ctx context.Context, ids []record.ID) (map[record.ID]bool, error) {
	type standing struct {
		id        record.ID
		withdrawn bool
	}
	found, err := projections.Select(ctx, r.DB, func(s *standing) []any { return []any{&s.id, &s.withdrawn} },
		`SELECT id, withdrawn FROM catalog.records WHERE id = ANY($1)`, pq.Array(ids))
	all := map[record.ID]bool{}
	for _, s := range found {
		all[s.id] = s.withdrawn
	}
	return all, err
}

// ImportedBy lists the records that an import changed, unless that was undone.
func (r Reader) ImportedBy(ctx context.Context, run string) (ids []record.ID, err error) {
	err = r.DB.SelectContext(ctx, &ids, `SELECT DISTINCT record FROM catalog.revisions WHERE import = $1 ORDER BY 1`, run)
	return ids, err
}

// Linked picks the records that another links to which is not withdrawn.
func (r Reader) Linked(ctx context.Context, ids []record.ID) (linked []record.ID, err error) {
	err = r.DB.SelectContext(ctx, &linked, `
		SELECT wanted FROM unnest($1::text[]) wanted WHERE EXISTS (
			SELECT FROM catalog.links l JOIN catalog.records r ON r.id = l.record WHERE l.target = wanted AND r.id <> wanted AND NOT r.withdrawn)`, pq.Array(ids))
	return linked, err
}

// Import is one run of the import of libraries' files.
type Import struct {
	ID, File string // the first
	Several  bool   // if it had more files
	Began    time.Time
	// Revisions counts those that it made, and Undone those of them that were taken back.
	Revisions, Undone int
}

// Imports lists the newest first.
func (r Reader) Imports(ctx context.Context, page Page) (imports []Import, total int, err error) {
	if err := r.DB.GetContext(ctx, &total, `SELECT count(*) FROM catalog.imports`); err != nil {
		return nil, 0, err
	}
	imports, err = projections.Select(ctx, r.DB, func(i *Import) []any { return []any{&i.ID, &i.File, &i.Several, &i.Began, &i.Revisions, &i.Undone} },
		`SELECT id, file, several, began, revisions, undone FROM catalog.imports ORDER BY began DESC, id OFFSET $1 LIMIT $2`, page.Offset, page.Limit)
	return imports, total, err
}

// Sourced is a revision that an import made from a library's record.
type Sourced struct {
	Revision string
	record.Source
}

// Sources lists those of a record, newest first.
func (r Reader) Sources(ctx context.Context, id record.ID) ([]Sourced, error) {
	return projections.Select(ctx, r.DB, func(s *Sourced) []any { return []any{&s.Revision, projections.Into(&s.Source)} },
		`SELECT revision, source FROM catalog.revisions WHERE record = $1 AND source IS NOT NULL ORDER BY number DESC`, id)
}

// SourceBytes reads a library's record as it came.
func (r Reader) SourceBytes(ctx context.Context, source record.Source) ([]byte, error) {
	pack, err := r.Blobs.Open(ctx, source.Pack)
	if err != nil {
		return nil, err
	}
	defer pack.Close()
	salt, err := bufio.NewReader(pack).ReadSlice('\n')
	if err == nil {
		_, err = pack.Seek(int64(len(salt))+source.Offset, io.SeekStart)
	}
	data := make([]byte, source.Length)
	if err == nil {
		_, err = io.ReadFull(pack, data)
	}
	return data, err
}
