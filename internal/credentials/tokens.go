package credentials

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/jmoiron/sqlx"
)

// Purpose is the one thing that a token is good for.
type Purpose string

// The purposes.
const (
	Session      Purpose = "session"
	PasswordLink Purpose = "password"
)

// IssueToken makes a secret that stands for the user until it expires.
func (s Store) IssueToken(ctx context.Context, purpose Purpose, username string, life time.Duration) (string, error) {
	secret := rand.Text()
	_, err := s.DB.ExecContext(ctx, `
		WITH expired AS (DELETE FROM tokens WHERE expires < now())
		INSERT INTO tokens VALUES ($1, $2, $3, now() + make_interval(secs => $4))`, digest(secret), purpose, username, life.Seconds())
	return secret, err
}

// TokenUser returns whose a token is; empty if it is unknown or has expired.
func (s Store) TokenUser(ctx context.Context, purpose Purpose, secret string) (username string, err error) {
	err = sqlx.GetContext(ctx, s.DB, &username, `
		SELECT coalesce((SELECT username FROM tokens WHERE hash = $1 AND purpose = $2 AND expires > now()), '')`, digest(secret), purpose)
	return username, err
}

// SpendToken is TokenUser, and voids the token.
func (s Store) SpendToken(ctx context.Context, purpose Purpose, secret string) (username string, err error) {
	err = sqlx.GetContext(ctx, s.DB, &username, `
		WITH spent AS (DELETE FROM tokens WHERE hash = $1 AND purpose = $2 AND expires > now() RETURNING username)
		SELECT coalesce((SELECT username FROM spent), '')`, digest(secret), purpose)
	return username, err
}
