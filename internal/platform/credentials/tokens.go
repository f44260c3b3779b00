package credentials

import (
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/base64"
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

// refresh is the purpose of a token that never expires, and works once.
const refresh Purpose = "refresh"

// Pair is the tokens of one device. Access is a Session.
type Pair struct{ Access, Refresh string }

func newPair() Pair {
	return Pair{base64.RawURLEncoding.EncodeToString(randomKey()), base64.RawURLEncoding.EncodeToString(randomKey())}
}

// issuePair stores a pair for the user in the table "owner" that with defines from $6.
func (s Store) issuePair(ctx context.Context, with string, owner any, life time.Duration) (pair Pair, issued bool, err error) {
	pair = newPair()
	err = sqlx.GetContext(ctx, s.DB, &issued, `WITH `+with+`, issued AS (
			INSERT INTO tokens SELECT t.hash, t.purpose, owner.username, t.expires, t.renews FROM owner, (VALUES
				($1::bytea, $2::text, now() + make_interval(secs => $3), NULL::bytea), ($4, $5, 'infinity', $1)) AS t(hash, purpose, expires, renews)
			RETURNING hash)
		SELECT EXISTS (SELECT FROM issued)`, digest(pair.Access), Session, life.Seconds(), digest(pair.Refresh), refresh, owner)
	return pair, issued, err
}

// IssuePair logs a device in.
func (s Store) IssuePair(ctx context.Context, username string, life time.Duration) (Pair, error) {
	pair, _, err := s.issuePair(ctx, `expired AS (DELETE FROM tokens WHERE expires < now()), owner AS (SELECT $6::text AS username)`, username, life)
	return pair, err
}

// RenewPair trades a device's pair for a new one. Of two calls at once, one succeeds.
func (s Store) RenewPair(ctx context.Context, refreshToken string, life time.Duration) (pair Pair, renewed bool, err error) {
	return s.issuePair(ctx, `
		owner AS (DELETE FROM tokens WHERE hash = $6 AND purpose = $5 RETURNING username, renews),
		old AS (DELETE FROM tokens WHERE hash = (SELECT renews FROM owner))`, digest(refreshToken), life)
}

// EndPair logs a device out, even if its access token has expired.
func (s Store) EndPair(ctx context.Context, accessToken string) (ended bool, err error) {
	err = sqlx.GetContext(ctx, s.DB, &ended, `
		WITH ended AS (DELETE FROM tokens WHERE hash = $1 AND purpose = $2 OR renews = $1 RETURNING hash)
		SELECT EXISTS (SELECT FROM ended)`, digest(accessToken), Session)
	return ended, err
}
