package credentials

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"

	"github.com/alexedwards/argon2id"
	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/semaphore"

	"pressmark/internal/fault"
	"pressmark/internal/platform/wait"
)

// SetPassword also revokes the user's sessions and password links.
func (s Store) SetPassword(ctx context.Context, username, password string) error {
	hash, err := hashPassword(ctx, password)
	if err != nil {
		return err
	}
	_, err = s.DB.ExecContext(ctx, `
		WITH t AS (DELETE FROM tokens WHERE username = $1), a AS (DELETE FROM login_attempts WHERE username = public.fold($1)),
			w AS (DELETE FROM wrong_passwords WHERE username = public.fold($1))
		UPDATE users SET password_hash = $2 WHERE username = $1`, username, hash)
	return err
}

const (
	maxAttempts   = 10
	attemptWindow = "5 minutes"
)

// CheckPassword ignores the case of the username, unless two differ only in that, and returns it as stored.
// Guessing is throttled by name, whether or not there is such a user.
func (s Store) CheckPassword(ctx context.Context, username, password string) (string, error) {
	if err := s.countAttempt(ctx, username); err != nil {
		return "", err
	}
	var hash string
	err := s.DB.QueryRowxContext(ctx, `
		SELECT username, password_hash FROM users WHERE public.fold(username) = public.fold($1) ORDER BY username <> $1, id LIMIT 1`, username).Scan(&username, &hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return "", err
	}
	if matches, err := passwordMatches(ctx, password, hash); err != nil {
		return "", err
	} else if !matches {
		return "", fault.New(fault.Unauthorized, "The username or the password is wrong.")
	}
	_, err = s.DB.ExecContext(ctx, `DELETE FROM login_attempts WHERE username = public.fold($1)`, username)
	return username, err
}

const wrongPerUser, wrongPerAddress = 5, 50

// CheckPasswordFrom is CheckPassword, throttled by the caller's address too.
func (s Store) CheckPasswordFrom(ctx context.Context, address, username, password string) (string, error) {
	const user = `public.fold(left($2, 100))`
	var forUser, forAll int
	err := s.DB.QueryRowxContext(ctx, `
		SELECT count(*) FILTER (WHERE username = `+user+`), count(*) FROM wrong_passwords
		WHERE address = $1 AND at > now() - interval '1 hour'`, address, username).Scan(&forUser, &forAll)
	if err != nil {
		return "", err
	}
	if forUser >= wrongPerUser || forAll >= wrongPerAddress {
		return "", fault.New(fault.TooMany, "Too many wrong passwords from this address: the limit in an hour is %d for one user, and %d in all.", wrongPerUser, wrongPerAddress)
	}
	name, refusal := s.CheckPassword(ctx, username, password)
	if refusal == nil {
		_, err = s.DB.ExecContext(ctx, `DELETE FROM wrong_passwords WHERE address = $1 AND username = `+user, address, username)
	} else if fault.Is(refusal, fault.Unauthorized) {
		_, err = s.DB.ExecContext(ctx, `
			WITH old AS (DELETE FROM wrong_passwords WHERE at < now() - interval '1 hour')
			INSERT INTO wrong_passwords VALUES ($1, `+user+`)`, address, username)
	}
	if err != nil {
		return "", err
	}
	return name, refusal
}

// Recoverable lists the users with a username or address, if they may ask for a
// password link: users of the sign-on provider may not, or they would keep access
// after it removes them. It is throttled like a login.
func (s Store) Recoverable(ctx context.Context, name string) (usernames []string, err error) {
	if err := s.countAttempt(ctx, "forgot "+name); err != nil {
		return nil, err
	}
	err = sqlx.SelectContext(ctx, s.DB, &usernames, `
		SELECT username FROM users WHERE public.fold($1) IN (public.fold(username), public.fold(email)) AND email <> '' AND strpos(username, ':') = 0`, name)
	return usernames, err
}

func (s Store) countAttempt(ctx context.Context, username string) error {
	if _, err := s.DB.ExecContext(ctx, `DELETE FROM login_attempts WHERE since < now() - $1::interval`, attemptWindow); err != nil {
		return err
	}
	var attempts int
	err := sqlx.GetContext(ctx, s.DB, &attempts, `
		INSERT INTO login_attempts VALUES (public.fold(left($1, 100)), 1, now())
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
	hashing = semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0)))
)

func hashPassword(ctx context.Context, password string) (string, error) {
	if password == "" {
		return "", nil
	}
	if err := wait.Acquire(ctx, hashing, 1); err != nil {
		return "", err
	}
	defer hashing.Release(1)
	hash, err := argon2id.CreateHash(password, argonParams)
	if err != nil {
		return "", fmt.Errorf("hash password: %w", err)
	}
	return hash, nil
}

func passwordMatches(ctx context.Context, password, hash string) (bool, error) {
	if hash == "" {
		_, err := hashPassword(ctx, password) // takes as long as for a real user
		return false, err
	}
	if err := wait.Acquire(ctx, hashing, 1); err != nil {
		return false, err
	}
	defer hashing.Release(1)
	matches, err := argon2id.ComparePasswordAndHash(password, hash)
	return err == nil && matches, nil
}
