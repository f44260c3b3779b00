package listing

import (
	"context"

	"github.com/jmoiron/sqlx"
)

// Select scans a page of a list into rows, and counts the whole list. from ends
// in a WHERE clause, and the field "id" breaks ties.
func (f Fields) Select(ctx context.Context, db sqlx.QueryerContext, rows any, columns, from string, q Query) (total int, err error) {
	var args Args
	where, err := f.Where(q.Filters, &args)
	if err != nil {
		return 0, err
	}
	order, err := f.Order(q.Sort, f["id"].Value)
	if err != nil {
		return 0, err
	}
	from = ` FROM ` + from + ` AND ` + where
	if err := sqlx.GetContext(ctx, db, &total, `SELECT count(*)`+from, args...); err != nil {
		return 0, err
	}
	return total, sqlx.SelectContext(ctx, db, rows, `SELECT `+columns+from+` ORDER BY `+order+q.Page(), args...)
}
