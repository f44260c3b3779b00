// Package projectortest helps to test read models.
package projectortest

import (
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/stretchr/testify/require"
)

// Rows lists all rows of a model, sorted, each as its table's name and JSON,
// so that a rebuilt model can be compared with the live one.
func Rows(t testing.TB, db *sqlx.DB, model string) []string {
	t.Helper()
	var tables, all []string
	require.NoError(t, db.Select(&tables,
		`SELECT tablename FROM pg_tables WHERE schemaname = $1 AND tablename <> '_checkpoint' ORDER BY 1`, model))
	require.NotEmpty(t, tables, "the read model %s has no tables", model)
	for _, table := range tables {
		var rows []string
		require.NoError(t, db.Select(&rows, `SELECT ($1 || ' ' || to_json(whole_row.*)::text) COLLATE "C" FROM `+
			pq.QuoteIdentifier(model)+`.`+pq.QuoteIdentifier(table)+` whole_row ORDER BY 1`, table))
		all = append(all, rows...)
	}
	return all
}
