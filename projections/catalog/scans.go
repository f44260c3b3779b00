package catalog

import (
	"context"
	"database/sql"
	"errors"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections"
)

// Scans is a W: the scanned volumes of one book.
type Scans struct {
	ID record.ID
	// Title is the W's own, or else its instance's. It may be empty.
	Title record.Message
	// Standing is open only for a released W with bda:AccessOpen. One that is
	// hidden or not released is pending.
	Standing access.Standing
	Volumes  []Volume // by number
}

// Volume is an image group.
type Volume struct {
	ID            record.ID
	Number, Pages int
	// Synced is the position of its last sync; zero if none was notified here.
	Synced eventlog.Position
}

// Scans describes a W, or fails with a fault.NotFound.
//
// A sync is recorded by a record.Revised event in the stream of the W
// (record.OfStream gives its id), whose Synced lists the image groups.
// Volume.Synced is the position of the last such event.
func (r Reader) Scans(ctx context.Context, id record.ID) (Scans, error) {
	s := Scans{ID: id}
	err := r.DB.QueryRowContext(ctx, `
		SELECT coalesce(i.label, w.label), coalesce(i.lang, w.lang), w.scans, (
			SELECT json_agg(json_build_object('ID', v.id, 'Number', v.number, 'Pages', v.pages, 'Synced', s.position) ORDER BY v.number, v.id)
			FROM catalog.volumes v LEFT JOIN catalog.syncs s ON (s.record, s.volume) = (v.record, v.id) WHERE v.record = w.id)
		FROM catalog.records w LEFT JOIN LATERAL (`+instanceOf+`) i ON w.label = '' AND i.secrecy < $2
		WHERE w.id = $1 AND w.scans IS NOT NULL`, id, record.Hidden,
	).Scan(&s.Title.Text, &s.Title.Lang, projections.Into(&s.Standing), projections.Into(&s.Volumes))
	if errors.Is(err, sql.ErrNoRows) {
		return s, record.ErrNoSuch(id)
	}
	return s, err
}

// instanceOf finds the likeliest instance of the W that is $1.
const instanceOf = `
	SELECT i.* FROM catalog.reproductions p JOIN catalog.records i ON i.id = p.record
	WHERE p.scans = $1 ORDER BY NOT i.released, i.withdrawn, i.id LIMIT 1`
