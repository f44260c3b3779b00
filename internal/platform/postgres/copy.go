package postgres

import (
	"context"

	"github.com/jmoiron/sqlx"
)

// AddRow takes the values of one row.
type AddRow = func(values ...any) error

// CopyFrom inserts in bulk the rows that fill adds. into is a quoted table, with
// its columns in brackets or without.
func CopyFrom(ctx context.Context, tx *sqlx.Tx, into string, fill func(AddRow) error) error {
	statement, err := tx.PrepareContext(ctx, `COPY `+into+` FROM STDIN`)
	if err != nil {
		return err
	}
	defer statement.Close()
	add := func(values ...any) error {
		_, err := statement.ExecContext(ctx, values...)
		return err
	}
	if err := fill(add); err != nil {
		return err
	}
	return add() // with no values, it ends the copy
}

// Copy is CopyFrom for rows that are at hand.
func Copy(ctx context.Context, tx *sqlx.Tx, into string, rows [][]any) error {
	return CopyFrom(ctx, tx, into, func(add AddRow) (err error) {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = add(rows[i]...)
		}
		return err
	})
}
