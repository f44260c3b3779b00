package credentials

import (
	"context"
	"encoding/base64"
	"time"

	"github.com/jmoiron/sqlx"
)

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
