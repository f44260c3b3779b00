// Package credentials keeps profiles, passwords, API keys and tokens in
// ordinary tables, apart from the log. Every secret is stored hashed.
package credentials

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"

	"github.com/alexedwards/argon2id"
	"github.com/jmoiron/sqlx"

	"pressmark/internal/fault"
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
	hash, err := hashPassword(password)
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

// SaveProfile changes a user's name and address.
func (s Store) SaveProfile(ctx context.Context, u User) error {
	_, err := s.DB.ExecContext(ctx, `UPDATE users SET fullname = $2, email = $3 WHERE username = $1`, u.Username, u.Fullname, u.Email)
	return err
}

// SetPassword also ends the user's logins and voids their password links.
func (s Store) SetPassword(ctx context.Context, username, password string) error {
	hash, err := hashPassword(password)
	if err != nil {
		return err
	}
	_, err = s.DB.ExecContext(ctx, `
		WITH t AS (DELETE FROM tokens WHERE username = $1), a AS (DELETE FROM login_attempts WHERE username = lower($1)),
			w AS (DELETE FROM wrong_passwords WHERE username = lower($1))
		UPDATE users SET password_hash = $2 WHERE username = $1`, username, hash)
	return err
}

const (
	maxAttempts   = 10
	attemptWindow = "5 minutes"
)

// CheckPassword returns the name of the user, whose letter case is free here.
// Guessing is throttled by name, whether or not there is such a user.
func (s Store) CheckPassword(ctx context.Context, username, password string) (string, error) {
	if err := s.countAttempt(ctx, username); err != nil {
		return "", err
	}
	var hash string
	err := s.DB.QueryRowxContext(ctx, `SELECT username, password_hash FROM users WHERE lower(username) = lower($1)`, username).Scan(&username, &hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return "", err
	}
	if !passwordMatches(password, hash) {
		return "", fault.New(fault.Unauthorized, "The username or the password is wrong.")
	}
	_, err = s.DB.ExecContext(ctx, `DELETE FROM login_attempts WHERE username = lower($1)`, username)
	return username, err
}

func (s Store) countAttempt(ctx context.Context, username string) error {
	if _, err := s.DB.ExecContext(ctx, `DELETE FROM login_attempts WHERE since < now() - $1::interval`, attemptWindow); err != nil {
		return err
	}
	var attempts int
	err := sqlx.GetContext(ctx, s.DB, &attempts, `
		INSERT INTO login_attempts VALUES (lower(left($1, 100)), 1, now())
		ON CONFLICT (username) DO UPDATE SET attempts = login_attempts.attempts + 1 RETURNING attempts`, username)
	if err == nil && attempts > maxAttempts {
		return fault.New(fault.TooMany, "Too many tries: the limit is %d in %s.", maxAttempts, attemptWindow)
	}
	return err
}

var (
	// OWASP's Argon2id setting for servers with little memory to spare.
	argonParams = &argon2id.Params{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32}
	// hashing bounds the memory that a burst of logins takes.
	hashing = make(chan struct{}, runtime.GOMAXPROCS(0))
)

func hashPassword(password string) (string, error) {
	if password == "" {
		return "", nil
	}
	hashing <- struct{}{}
	defer func() { <-hashing }()
	hash, err := argon2id.CreateHash(password, argonParams)
	if err != nil {
		return "", fmt.Errorf("hash password: %w", err)
	}
	return hash, nil
}

func passwordMatches(password, hash string) bool {
	if hash == "" {
		_, _ = hashPassword(password) // takes as long as for a real user
		return false
	}
	hashing <- struct{}{}
	defer func() { <-hashing }()
	matches, err := argon2id.ComparePasswordAndHash(password, hash)
	return err == nil && matches
}
