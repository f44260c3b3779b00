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

	"pressmark/domain/event"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/textindex"
)

// Step is one event on its way into a read model.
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

// Each makes a projector's Handler from one of single events, which sees the
// events of the given catalogs.
func Each(handle func(context.Context, Step) error, catalogs ...event.Catalog) projector.Handler {
	return projector.Handler{Ignores: AllBut(catalogs...), Apply: func(ctx context.Context, tx *sqlx.Tx, batch []eventlog.Recorded) error {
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

// InOrder runs the parts of a handler until one fails.
func InOrder(parts ...func() error) error {
	for _, part := range parts {
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}
