package credentials

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/fault"
)

const (
	keyPrefix  = "pm_"
	hintLength = len(keyPrefix) + 4
)

// NewKeySecret makes the secret of an API key.
func NewKeySecret() string { return keyPrefix + rand.Text() }

// digest needs no salt or stretching, as every secret here is random.
func digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// Key is an API key without its secret.
type Key struct {
	ID      int64          `db:"id" json:"id"`
	Hint    string         `db:"hint" json:"key"` // how the secret begins
	Name    string         `db:"name" json:"name"`
	Groups  pq.StringArray `db:"groups" json:"groups"`
	User    *string        `db:"username" json:"user"`
	Created time.Time      `db:"created" json:"created"`
}

const keyColumns = `id, hint, name, groups, username, created`

// AddKey stores a key under a secret from NewKeySecret.
func (s Store) AddKey(ctx context.Context, k Key, secret string) (added Key, err error) {
	err = sqlx.GetContext(ctx, s.DB, &added, `
		INSERT INTO api_keys (hash, hint, name, groups, username) VALUES ($1, $2, $3, coalesce($4::text[], '{}'), $5)
		RETURNING `+keyColumns, digest(secret), secret[:hintLength]+"...", k.Name, k.Groups, k.User)
	return added, err
}

// Keys lists all keys, oldest first.
func (s Store) Keys(ctx context.Context) ([]Key, error) {
	keys := []Key{}
	err := sqlx.SelectContext(ctx, s.DB, &keys, `SELECT `+keyColumns+` FROM api_keys ORDER BY id`)
	return keys, err
}

// Key finds a key by its id.
func (s Store) Key(ctx context.Context, id int64) (Key, error) {
	return s.oneKey(ctx, `SELECT `+keyColumns+` FROM api_keys WHERE id = $1`, id)
}

// KeyOf finds a key by its secret.
func (s Store) KeyOf(ctx context.Context, secret string) (Key, error) {
	return s.oneKey(ctx, `SELECT `+keyColumns+` FROM api_keys WHERE hash = $1`, digest(secret))
}

// RevokeKey deletes a key. It stops working at once, as keys are never cached.
func (s Store) RevokeKey(ctx context.Context, id int64) (Key, error) {
	return s.oneKey(ctx, `DELETE FROM api_keys WHERE id = $1 RETURNING `+keyColumns, id)
}

func (s Store) oneKey(ctx context.Context, query string, arg any) (Key, error) {
	var keys []Key
	if err := sqlx.SelectContext(ctx, s.DB, &keys, query, arg); err != nil {
		return Key{}, err
	}
	if len(keys) == 0 {
		return Key{}, fault.New(fault.NotFound, "There is no such API key.")
	}
	return keys[0], nil
}

// SigningKey is the key for a purpose, which the first process to ask makes for all.
func (s Store) SigningKey(ctx context.Context, purpose string) (key []byte, err error) {
	if sqlx.GetContext(ctx, s.DB, &key, `SELECT key FROM signing_keys WHERE purpose = $1`, purpose) == nil { // a standby takes no INSERT
		return key, nil
	}
	err = sqlx.GetContext(ctx, s.DB, &key, `
		INSERT INTO signing_keys VALUES ($1, $2) ON CONFLICT (purpose) DO UPDATE SET key = signing_keys.key RETURNING key`, purpose, randomKey())
	return key, err
}

func randomKey() []byte {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // it never fails
	return key
}
