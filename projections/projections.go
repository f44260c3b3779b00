// Package projections holds what the read models in its sub-packages share.
// A read model is a function of the log and the blobs: it reads no clock and
// no other model, so a rebuild gives the same rows.
package projections

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/event"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
)

// Step is one event, with the transaction in which a read model applies it.
type Step struct {
	eventlog.Recorded
	Event event.Event
	Tx    *sqlx.Tx
	// Texts is for a model that has a text index.
	Texts *textindex.Writer
}

// Exec runs a statement in the model's transaction.
func (s Step) Exec(ctx context.Context, query string, args ...any) error {
	_, err := s.Tx.ExecContext(ctx, query, args...)
	return err
}

// Each makes a batch Handler that calls handle for each event of the given catalogs.
func Each(handle func(context.Context, Step) error, catalogs ...event.Catalog) projector.Handler {
	return projector.Handler{Ignores: AllBut(catalogs...), Apply: func(ctx context.Context, tx *sqlx.Tx, batch []eventlog.Recorded) error {
		ctx, end := memory.UrgentScope(ctx)
		defer end()
		texts := textindex.NewWriter(tx)
		for _, recorded := range batch {
			for _, catalog := range catalogs {
				e, err := catalog.Decode(recorded.Type, recorded.Data)
				if err == nil && e != nil {
					err = handle(ctx, Step{Recorded: recorded, Event: e, Tx: tx, Texts: texts})
				}
				if err != nil {
					return fmt.Errorf("apply %s: %w", recorded.Type, err)
				}
			}
		}
		return texts.Flush(ctx)
	}}
}

// AllBut matches the types of event that are in none of the catalogs.
func AllBut(catalogs ...event.Catalog) func(eventType string) bool {
	return func(eventType string) bool {
		return !slices.ContainsFunc(catalogs, func(c event.Catalog) bool { return c.Covers(eventType) })
	}
}

// AsJSON passes a value to a JSON column or parameter.
func AsJSON(value any) driver.Valuer { return jsonValue{value} }

// Rows passes a list, which may be empty but is never null. With
// json_to_recordset, one statement then writes any number of rows.
func Rows[T any](rows []T) driver.Valuer {
	if rows == nil {
		rows = []T{}
	}
	return AsJSON(rows)
}

type jsonValue struct{ value any }

func (j jsonValue) Value() (driver.Value, error) {
	data, err := json.Marshal(j.value)
	return string(data), err
}

// Row is one row of a set, by column name.
type Row = map[string]any

// InOrder runs the functions in order, and stops at the first error.
func InOrder(parts ...func() error) error {
	for _, part := range parts {
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}

// PlainText is a text to index that is not stored as a blob. Its key never equals a blob's.
func PlainText(text string, language fulltext.Language) textindex.Source {
	return textindex.Source{Key: "=" + string(blob.Sum([]byte(text))), Language: language, Load: func() (string, error) { return text, nil }}
}

// DropUnusedTexts removes the released texts from the model's text index,
// except those that still have a row in the table "uses".
func (s Step) DropUnusedTexts(ctx context.Context, released []textindex.ID) error {
	if len(released) == 0 {
		return nil
	}
	var unused []textindex.ID
	err := s.Tx.SelectContext(ctx, &unused, `SELECT DISTINCT id FROM unnest($1::integer[]) AS id
		WHERE NOT EXISTS (SELECT FROM uses WHERE text = id OFFSET 0)`, pq.Array(released))
	if err != nil {
		return err
	}
	return s.Texts.Remove(ctx, unused)
}
