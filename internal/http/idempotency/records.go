package idempotency

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog"
)

// record is what all attempts at a request share.
type record struct {
	Digest []byte
	Mark   uuid.UUID
	After  eventlog.Position
	Reply  []byte // nil until one is stored
}

// find gives the zero record for a new key. It also clears expired ones, more
// than each request adds.
func (a *Attempt) find(ctx context.Context) (first record, err error) {
	err = a.store.DB.GetContext(ctx, &first, `
		WITH own AS (DELETE FROM keyed_requests WHERE id = $1 AND expires <= now()),
			others AS (DELETE FROM keyed_requests WHERE id IN (
				SELECT id FROM keyed_requests WHERE expires <= now() AND id <> $1 LIMIT 50 FOR UPDATE SKIP LOCKED))
		SELECT digest, mark, after, reply FROM keyed_requests WHERE id = $1 AND expires > now()`, a.id)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return first, fmt.Errorf("look up an %s: %w", Header, err)
	}
	return first, nil
}

// insert returns the record that the key has afterwards, which may be older.
func (a *Attempt) insert(mark uuid.UUID) (stored record, err error) {
	head, err := a.store.Log.Head(a.ctx)
	if err != nil {
		return stored, err
	}
	err = a.store.DB.GetContext(a.ctx, &stored, `
		INSERT INTO keyed_requests VALUES ($1, $2, $3, $4, NULL, now() + make_interval(secs => $5))
		ON CONFLICT (id) DO UPDATE SET id = excluded.id
		RETURNING digest, mark, after`, a.id, a.digest, mark, head, a.life.Seconds())
	if err != nil {
		return stored, fmt.Errorf("record an %s: %w", Header, err)
	}
	return stored, nil
}

func (a *Attempt) saveReply(r reply) error {
	sealed, err := a.seal(r)
	if err == nil {
		_, err = a.store.DB.ExecContext(a.ctx, `UPDATE keyed_requests SET reply = $3 WHERE id = $1 AND mark = $2 AND reply IS NULL`, a.id, a.bound.Mark, sealed)
	}
	return err
}

func (a *Attempt) forget() error {
	_, err := a.store.DB.ExecContext(a.ctx, `DELETE FROM keyed_requests WHERE id = $1 AND mark = $2`, a.id, a.bound.Mark)
	return err
}

// SaveResult stores a value for later attempts, as JSON. With a transaction, it is stored
// only if that commits; with nil, at once. The route must have read its body.
func (a *Attempt) SaveResult(ctx context.Context, tx *sqlx.Tx, name string, value any) error {
	sealed, err := a.seal(value)
	if err == nil {
		_, err = a.on(tx).ExecContext(ctx, `INSERT INTO keyed_notes VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, a.id, name, sealed)
	}
	if err != nil {
		return fmt.Errorf("keep a note for an %s: %w", Header, err)
	}
	return nil
}

// LoadResult reads what SaveResult stored, if anything.
func (a *Attempt) LoadResult(ctx context.Context, tx *sqlx.Tx, name string, value any) (found bool, err error) {
	var sealed []byte
	err = sqlx.GetContext(ctx, a.on(tx), &sealed, `SELECT note FROM keyed_notes WHERE request = $1 AND name = $2`, a.id, name)
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	} else if err != nil {
		return false, fmt.Errorf("read a note for an %s: %w", Header, err)
	}
	return true, a.open(sealed, value)
}

func (a *Attempt) on(tx *sqlx.Tx) sqlx.ExtContext {
	if tx != nil {
		return tx
	}
	return a.store.DB
}
