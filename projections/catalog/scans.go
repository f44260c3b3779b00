package catalog

import (
	"context"
	"database/sql"
	"errors"
	"math"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections"
)

// Scans is an image instance (a "W", after its ids): the scanned volumes of one book.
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

// Outlined finds the instance of a W, or fails with a fault.NotFound, and its outline.
func (r Reader) Outlined(ctx context.Context, scans record.ID) (record.Outlined, error) {
	o := record.Outlined{Scans: scans}
	err := r.DB.QueryRowContext(ctx, `
		SELECT i.id, greatest(i.secrecy, (SELECT secrecy FROM catalog.records WHERE id = $1)) FROM (`+instanceOf+`) i`, scans,
	).Scan(&o.Instance, &o.Secrecy)
	if errors.Is(err, sql.ErrNoRows) {
		return o, fault.New(fault.NotFound, "No instance has %s as its reproduction.", scans.QName())
	}
	if err != nil {
		return o, err
	}
	o.Outline, err = r.outlineOf(ctx, o.Instance)
	o.Secrecy = max(o.Secrecy, o.Outline.Secrecy)
	return o, err
}

// outlineOf prefers a released outline to a draft, and that to a withdrawn one. It is zero if there is none.
func (r Reader) outlineOf(ctx context.Context, instance record.ID) (record.Entry, error) {
	outlines, err := projections.Select(ctx, r.DB, entryFields, `
		SELECT `+entryColumns+` FROM catalog.outlines o JOIN catalog.entries e ON e.id = o.record
		WHERE o.instance = $1 ORDER BY NOT e.released, e.withdrawn, e.secrecy, e.id LIMIT 1`, instance)
	return projections.First(outlines, err, nil)
}

// Contents is the tree of an outline.
type Contents struct {
	Outline record.ID // empty if there is none
	// Standing is the outline's own: pending for a draft, and restricted as the
	// outline or its instance is.
	Standing access.Standing
	Parts    []outline.Part
}

// Contents reads the preferred outline of a W. One without an instance or an
// outline has the zero Contents.
func (r Reader) Contents(ctx context.Context, scans record.ID) (Contents, error) {
	o, err := r.Outlined(ctx, scans)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return Contents{}, err
	}
	if o.Outline.ID == "" {
		return Contents{}, nil
	}
	return r.contents(ctx, o.Outline, o.Instance)
}

// ContentsOf is Contents for an instance, which need have no scans.
func (r Reader) ContentsOf(ctx context.Context, instance record.ID) (Contents, error) {
	preferred, err := r.outlineOf(ctx, instance)
	if preferred.ID == "" {
		return Contents{}, err
	}
	return r.contents(ctx, preferred, instance)
}

func (r Reader) contents(ctx context.Context, of record.Entry, instance record.ID) (Contents, error) {
	g, err := r.Graph(ctx, of.Graph)
	if err != nil {
		return Contents{}, err
	}
	parts, err := r.Parts(ctx, of, instance.Term())
	return Contents{of.ID, record.OutlineStanding(g, of), parts}, err
}

// Parts is the tree below an instance or a part in an outline. It is shared, so nobody may change it.
func (r Reader) Parts(ctx context.Context, in record.Entry, root rdf.Term) ([]outline.Part, error) {
	return cache.Keep(ctx, r.Cache, cache.Key{Kind: "parts", Name: string(in.Graph) + root.Value}, cache.Lasting, func() ([]outline.Part, int64, error) {
		const perPart = 600
		g, err := r.Graph(ctx, in.Graph)
		if err != nil {
			return nil, 0, err
		}
		parts := outline.Tree(g, root)
		return parts, perPart * int64(outline.Count(parts, math.MaxInt)), nil
	})
}
