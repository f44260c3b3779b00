package credentials

import (
	"context"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/listing"
)

// Member is a user with the number by which the library knows them.
type Member struct {
	ID int64 `db:"id"`
	User
}

var memberFields = listing.Fields{"id": {Value: `id`, Numeric: true}, "label": {Value: `username`}, "mail": {Value: `email`}}

// FindUsers gives a page of the users whose name or address holds a text, by username.
func (s Store) FindUsers(ctx context.Context, text string, offset, limit int) (users []User, err error) {
	err = sqlx.SelectContext(ctx, s.DB, &users, `
		SELECT username, fullname, email FROM users WHERE strpos(lower(username || ' ' || fullname || ' ' || email), lower($1)) > 0
		ORDER BY lower(username) OFFSET $2 LIMIT $3`, text, offset, limit)
	return users, err
}

// Recoverable lists the users with a username or address, if they may ask for a
// password link: those of the sign-on provider may not, or they could outstay it.
// Asking is throttled as guessing is.
func (s Store) Recoverable(ctx context.Context, name string) (usernames []string, err error) {
	if err := s.countAttempt(ctx, "forgot "+name); err != nil {
		return nil, err
	}
	err = sqlx.SelectContext(ctx, s.DB, &usernames, `
		SELECT username FROM users WHERE lower($1) IN (lower(username), lower(email)) AND email <> '' AND strpos(username, ':') = 0`, name)
	return usernames, err
}

// Members gives a page of users, and counts those on all pages.
func (s Store) Members(ctx context.Context, q listing.Query) (members []Member, total int, err error) {
	total, err = memberFields.Select(ctx, s.DB, &members, `id, username, fullname, email`, `users WHERE true`, q)
	return members, total, err
}
