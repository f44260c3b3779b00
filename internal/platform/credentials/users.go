// Package credentials keeps profiles, passwords, API keys and tokens in
// ordinary tables, apart from the log. Every secret is stored hashed.
package credentials

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/fault"
	"pressmark/internal/platform/listing"
)

// Store reads and writes the tables, through a pool or in a transaction.
type Store struct{ DB sqlx.ExtContext }

// User is a user's profile.
type User struct {
	Username string `db:"username" json:"username"`
	Fullname string `db:"fullname" json:"fullname"`
	Email    string `db:"email" json:"email"`
}

// AddUser stores a new user. With an empty password they cannot log in yet.
// Names that differ only in letter case count as one.
func (s Store) AddUser(ctx context.Context, u User, password string) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	var added string
	err = sqlx.GetContext(ctx, s.DB, &added, `INSERT INTO users VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING RETURNING username`,
		u.Username, u.Fullname, u.Email, hash)
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.Conflict, "The username %q is taken.", u.Username)
	}
	return err
}

// User finds a user by their exact name.
func (s Store) User(ctx context.Context, username string) (u User, err error) {
	err = sqlx.GetContext(ctx, s.DB, &u, `SELECT username, fullname, email FROM users WHERE username = $1`, username)
	if errors.Is(err, sql.ErrNoRows) {
		return u, fault.New(fault.NotFound, "User, named '%s', cannot be found in the accounts system.", username)
	}
	return u, err
}

// SaveProfile changes a user's name and address. It revokes the password links
// that may have gone to the old address.
func (s Store) SaveProfile(ctx context.Context, u User) error {
	_, err := s.DB.ExecContext(ctx, `
		WITH links AS (DELETE FROM tokens t USING users u WHERE t.username = $1 AND purpose = $4 AND u.username = $1 AND u.email NOT IN ('', $3))
		UPDATE users SET fullname = $2, email = $3 WHERE username = $1`, u.Username, u.Fullname, u.Email, PasswordLink)
	return err
}

// FindUsers gives a page of the users whose name or address holds a text, by username.
func (s Store) FindUsers(ctx context.Context, text string, offset, limit int) (users []User, err error) {
	err = sqlx.SelectContext(ctx, s.DB, &users, `
		SELECT username, fullname, email FROM users WHERE strpos(public.fold(username || ' ' || fullname || ' ' || email), public.fold($1)) > 0
		ORDER BY public.fold(username) OFFSET $2 LIMIT $3`, text, offset, limit)
	return users, err
}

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
