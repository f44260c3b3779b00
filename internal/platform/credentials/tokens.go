package credentials

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

// Purpose is the one thing that a token is good for.
type Purpose string

// The purposes.
const (
	Session      Purpose = "session"
	PasswordLink Purpose = "password"
)

// IssueToken makes a secret that stands for the user until it expires, in their
// own groups and in those given.
func (s Store) IssueToken(ctx context.Context, purpose Purpose, username string, life time.Duration, groups ...string) (string, error) {
	secret := rand.Text()
	_, err := s.DB.ExecContext(ctx, `
		WITH expired AS (DELETE FROM tokens WHERE expires < now())
		INSERT INTO tokens (hash, purpose, username, expires, groups)
		VALUES ($1, $2, $3, now() + make_interval(secs => $4), coalesce($5::text[], '{}'))`,
		digest(secret), purpose, username, life.Seconds(), pq.Array(groups))
	return secret, err
}

// TokenUser returns a token's user and groups, or none if it is unknown or has expired.
func (s Store) TokenUser(ctx context.Context, purpose Purpose, secret string) (username string, groups []string, err error) {
	err = s.DB.QueryRowxContext(ctx, `SELECT username, groups FROM tokens WHERE hash = $1 AND purpose = $2 AND expires > now()`,
		digest(secret), purpose).Scan(&username, pq.Array(&groups))
	if errors.Is(err, sql.ErrNoRows) {
		return "", nil, nil
	}
	return username, groups, err
}

// SpendToken is TokenUser, and revokes the token.
func (s Store) SpendToken(ctx context.Context, purpose Purpose, secret string) (username string, err error) {
	err = sqlx.GetContext(ctx, s.DB, &username, `
		WITH spent AS (DELETE FROM tokens WHERE hash = $1 AND purpose = $2 AND expires > now() RETURNING username)
		SELECT coalesce((SELECT username FROM spent), '')`, digest(secret), purpose)
	return username, err
}
