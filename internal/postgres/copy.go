package postgres

import (
	"context"

	"github.com/jmoiron/sqlx"
)

// Copy inserts rows in bulk. into is a quoted table with its columns in brackets.
func Copy(ctx context.Context, tx *sqlx.Tx, into string, rows [][]any) error {
	statement, err := tx.PrepareContext(ctx, `COPY `+into+` FROM STDIN`)
	if err != nil {
		return err
	}
	defer statement.Close()
	for _, row := range rows {
		if _, err := statement.ExecContext(ctx, row...); err != nil {
			return err
		}
	}
	_, err = statement.ExecContext(ctx) // with no values, it ends the copy
	return err
}
