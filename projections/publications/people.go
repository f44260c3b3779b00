package publications

import "context"

// Of gives a page of the publications that a user uploaded or is credited in, newest first.
func (r Reader) Of(ctx context.Context, user string, offset, limit int) ([]Publication, error) {
	return r.list(ctx, `WHERE people @> ARRAY[$1] ORDER BY id DESC OFFSET $2 LIMIT $3`, user, offset, limit)
}
