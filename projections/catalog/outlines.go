package catalog

import (
	"context"
	"database/sql"
	"errors"

	"pressmark/domain/access"
	"pressmark/domain/outline"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/projections"
)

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

// outlineOf prefers a released outline to a draft, and that to a withdrawn one. With none it is zero.
func (r Reader) outlineOf(ctx context.Context, instance record.ID) (record.Entry, error) {
	outlines, err := projections.Select(ctx, r.DB, entryFields, `
		SELECT `+entryColumns+` FROM catalog.outlines o JOIN catalog.entries e ON e.id = o.record
		WHERE o.instance = $1 ORDER BY NOT e.released, e.withdrawn, e.secrecy, e.id LIMIT 1`, instance)
	if len(outlines) == 0 {
		return record.Entry{}, err
	}
	return outlines[0], nil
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
	g, err := StoredGraph(ctx, r.Blobs, of.Graph)
	if err != nil {
		return Contents{}, err
	}
	return Contents{of.ID, record.OutlineStanding(g, of), outline.Tree(g, instance.Term())}, nil
}
