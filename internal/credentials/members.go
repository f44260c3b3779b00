package credentials

import (
	"context"

	"pressmark/internal/listing"
)

// Member is a user with the number by which the library knows them.
type Member struct {
	ID int64 `db:"id"`
	User
}

var memberFields = listing.Fields{"id": {Value: `id`, Numeric: true}, "label": {Value: `username`}, "mail": {Value: `email`}}

// Members gives a page of users, and counts those on all pages.
func (s Store) Members(ctx context.Context, q listing.Query) (members []Member, total int, err error) {
	total, err = memberFields.Select(ctx, s.DB, &members, `id, username, fullname, email`, `users WHERE true`, q)
	return members, total, err
}
