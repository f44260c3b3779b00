package history

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"pressmark/internal/fault"
	"pressmark/projections"
)

// Cursor is the place of a change. The zero value stands before the first.
// It holds no position of the log, so it stays good if the log moves to another store.
type Cursor struct {
	event int64
	n     int32
}

const eventDigits, cursorDigits = 16, 24

// String has a fixed width, so that cursors sort as text.
func (c Cursor) String() string { return fmt.Sprintf("%016x%08x", c.event, c.n) }

// ParseCursor reads what String wrote. Nothing, or 0, is the start.
func ParseCursor(text string) (Cursor, error) {
	if text == "" || text == "0" {
		return Cursor{}, nil
	}
	if len(text) == cursorDigits {
		event, errEvent := strconv.ParseUint(text[:eventDigits], 16, 63)
		n, errN := strconv.ParseUint(text[eventDigits:], 16, 31)
		if errEvent == nil && errN == nil {
			return Cursor{int64(event), int32(n)}, nil
		}
	}
	return Cursor{}, fault.New(fault.Invalid, "%.40q is not the position of a change. Leave it out to start from the first.", text)
}

// Change is something that happened to an open work or a public record.
type Change struct {
	Cursor  Cursor
	Time    time.Time
	Action  Action
	Kind    string // of a work, or "record"
	ID      string // a UUID or a qname
	Version string // or revision; empty for a step of a takedown
	// Title and Path are empty while the thing is taken down. A record has no title here.
	Title, Path string
}

// Changes lists the changes past a cursor. Of a record that is hidden now, it
// shows only that it went.
func (r Reader) Changes(ctx context.Context, after Cursor, limit int) ([]Change, error) {
	return projections.Select(ctx, r.DB, func(c *Change) []any {
		return []any{&c.Cursor.event, &c.Cursor.n, &c.Time, &c.Action, &c.Kind, &c.ID, &c.Version, &c.Title, &c.Path}
	}, `SELECT c.event, c.n, c.time, c.action, coalesce(w.kind, 'record'), coalesce(c.work::text, 'bdr:' || c.record), c.version,
			CASE WHEN NOT w.withdrawn THEN coalesce(v.title, '') ELSE '' END,
			CASE WHEN NOT w.withdrawn THEN w.path WHEN NOT r.hidden THEN '/bdr:' || r.id ELSE '' END
		FROM history.changes c LEFT JOIN history.works w ON w.uuid = c.work
		LEFT JOIN history.versions v ON (v.work, v.version) = (c.work, c.version) LEFT JOIN history.records r ON r.id = c.record
		WHERE (c.event, c.n) > ($1::bigint, $2::integer) AND (r.hidden IS NOT TRUE OR c.action = $4)
		ORDER BY c.event, c.n LIMIT $3`, after.event, after.n, limit, withdrawn)
}
