package drafts

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/draft"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/postgres"
)

// errRaced says that another request has saved the draft since it was loaded.
var errRaced = errors.New("the draft was saved meanwhile")

// row is a draft as it is stored. Its serial is uuid.Nil if it is not.
type row struct {
	Serial   uuid.UUID
	Document []byte
	Saved    time.Time
	SavedBy  string `db:"saved_by"`
}

func (s *Service) readRow(ctx context.Context, book uuid.UUID) (r row, d draft.Draft, err error) {
	err = s.DB.GetContext(ctx, &r, `SELECT serial, document, saved, saved_by FROM drafts WHERE book = $1`, book)
	if errors.Is(err, sql.ErrNoRows) {
		return r, d, nil
	} else if err == nil {
		err = json.Unmarshal(r.Document, &d)
	}
	return r, d, err
}

// save stores what has changed, and deletes a draft that no longer differs from its book.
func (b *Book) save(ctx context.Context) error {
	document, err := json.Marshal(b.Draft)
	if err != nil || b.IsEmpty() && b.Serial == uuid.Nil || !b.IsEmpty() && string(document) == string(b.Document) {
		return err
	}
	if _, size := b.Files(); len(b.added) > 0 && b.s.Limits.DraftBytes > 0 && size > b.s.Limits.DraftBytes {
		return fault.New(fault.TooLarge, "The draft's edited pages and pictures would pass the limit of %s (--max-draft-bytes). Publish it, and then go on.",
			humanize.IBytes(uint64(b.s.Limits.DraftBytes)))
	}
	if string(document) != b.loaded { // else it has only caught up with the archive
		b.Saved, b.SavedBy = time.Now(), b.caller.User
	}
	return b.s.writeRow(ctx, b.ID, b.row, b.Draft, b.added)
}

// writeRow replaces the row that has r's serial.
func (s *Service) writeRow(ctx context.Context, book uuid.UUID, r row, d draft.Draft, added map[blob.Hash][]byte) error {
	document, err := json.Marshal(d)
	if err != nil {
		return err
	}
	statement, args := `UPDATE drafts SET (serial, document, saved, saved_by) = ($3, $4, $5, $6) WHERE (book, serial) = ($1, $2)`,
		[]any{book, r.Serial, uuid.New(), string(document), r.Saved, r.SavedBy}
	if d.IsEmpty() {
		statement, args = `DELETE FROM drafts WHERE (book, serial) = ($1, $2)`, args[:2]
	} else if r.Serial == uuid.Nil {
		statement, args = `INSERT INTO drafts VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING`, slices.Delete(args, 1, 2)
	}
	return postgres.InTx(ctx, s.DB, func(tx *sqlx.Tx) error {
		result, err := tx.ExecContext(ctx, statement, args...)
		if err != nil {
			return err
		}
		if rows, _ := result.RowsAffected(); rows == 0 {
			return errRaced
		}
		needed, _ := d.Files()
		for hash, data := range added {
			if err == nil && slices.Contains(needed, hash) {
				_, err = tx.ExecContext(ctx, `INSERT INTO draft_files VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, book, hash, append([]byte{}, data...))
			}
		}
		if err == nil {
			_, err = tx.ExecContext(ctx, `DELETE FROM draft_files WHERE book = $1 AND hash <> ALL($2)`, book, pq.Array(append(needed, "")))
		}
		return err
	})
}

func (b *Book) addFile(data []byte) blob.Hash {
	hash := blob.Sum(data)
	b.added[hash] = data
	return hash
}

func (b *Book) file(ctx context.Context, hash blob.Hash) (data []byte, err error) {
	if data, added := b.added[hash]; added {
		return data, nil
	}
	err = b.s.DB.GetContext(ctx, &data, `SELECT data FROM draft_files WHERE (book, hash) = ($1, $2)`, b.ID, hash)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fault.New(fault.Conflict, "Someone changed the draft at this very moment. Try again.")
	}
	return data, err
}
