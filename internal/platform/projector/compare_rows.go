package projector

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

// maxRowsListed is how many differing rows of one table are listed.
const maxRowsListed = 20

// tableInfo is a table of the rebuild copy.
type tableInfo struct {
	Name    string
	Key     string // its primary key's quoted columns; empty without one
	Matches bool   // the live copy has such a table, with the same columns
}

const selectTables = `
	WITH tables AS (
		SELECT n.nspname, c.relname, c.oid, ARRAY(SELECT attname || ' ' || atttypid FROM pg_attribute
			WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum) AS columns
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE n.nspname IN ($1, $2) AND c.relkind = 'r' AND c.relname <> '` + checkpointTable + `')
	SELECT d.relname AS name, coalesce(l.columns = d.columns, false) AS matches, coalesce((
		SELECT string_agg(quote_ident(attname), ', ' ORDER BY array_position(conkey, attnum))
		FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
		WHERE conrelid = d.oid AND contype = 'p'), '') AS key
	FROM tables d LEFT JOIN tables l ON l.relname = d.relname AND l.nspname = $1 WHERE d.nspname = $2 ORDER BY 1`

func differences(ctx context.Context, tx *sqlx.Tx, live, rebuilt string) (found []Difference, err error) {
	var tables []tableInfo
	if err := tx.SelectContext(ctx, &tables, selectTables, live, rebuilt); err != nil {
		return nil, err
	}
	for _, table := range tables {
		if !table.Matches {
			found = append(found, Difference{Model: live, Table: table.Name, Problem: "it is missing, or has other columns"})
			continue
		}
		rows, err := table.differences(ctx, tx, live, rebuilt)
		if err != nil {
			return nil, fmt.Errorf("table %s: %w", table.Name, err)
		}
		found = append(found, rows...)
	}
	return found, nil
}

// digests lists a key and a hash for each row, so that long rows are not sorted.
func (s tableInfo) digests(schema string, side int) string {
	key := `left(ROW(whole_row.*)::text, 200)`
	if s.Key != "" {
		key = pq.QuoteLiteral("("+s.Key+")=") + ` || ROW(` + s.Key + `)::text`
	}
	return fmt.Sprintf(`SELECT (%s) COLLATE "C" AS key, sha256(convert_to(ROW(whole_row.*)::text, 'UTF8')) AS digest, %d AS side FROM %s.%s whole_row`,
		key, side, pq.QuoteIdentifier(schema), pq.QuoteIdentifier(s.Name))
}

func (s tableInfo) differences(ctx context.Context, tx *sqlx.Tx, live, rebuilt string) (found []Difference, err error) {
	var rows []struct {
		Key, Problem string
		Total        int
	}
	err = tx.SelectContext(ctx, &rows, `
		SELECT key, count(*) OVER () AS total, CASE WHEN max(surplus) < 0 THEN 'it is missing'
			WHEN min(surplus) > 0 THEN 'the log does not make it' ELSE 'it has other values than the log makes' END AS problem
		FROM (SELECT key, sum(side) AS surplus FROM (`+s.digests(live, 1)+` UNION ALL `+s.digests(rebuilt, -1)+`) both_copies
			GROUP BY key, digest HAVING sum(side) <> 0) unmatched
		GROUP BY key ORDER BY key LIMIT $1`, maxRowsListed)
	for _, row := range rows {
		found = append(found, Difference{Model: live, Table: s.Name, Row: row.Key, Problem: row.Problem})
	}
	if len(rows) > 0 && rows[0].Total > len(rows) {
		found = append(found, Difference{Model: live, Table: s.Name, Problem: fmt.Sprintf("%d more rows differ", rows[0].Total-len(rows))})
	}
	return found, err
}
