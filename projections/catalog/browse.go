package catalog

import (
	"context"

	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/projections"
)

// Heading is a record as a list shows it. Its label may be empty.
type Heading struct {
	ID    record.ID
	Label record.Message
}

func (h *Heading) fields() []any { return []any{&h.ID, &h.Label.Text, &h.Label.Lang} }

// Headings finds those of the ids that are records within the clearance.
func (r Reader) Headings(ctx context.Context, ids []record.ID, clearance record.Secrecy) (map[record.ID]Heading, error) {
	found, err := projections.Select(ctx, r.DB, (*Heading).fields,
		`SELECT id, label, lang FROM catalog.entries WHERE id = ANY($1) AND secrecy <= $2`, pq.Array(ids), clearance)
	return projections.ByKey(found, func(h Heading) record.ID { return h.ID }), err
}

// TypeCount is how many records of a type are listed.
type TypeCount struct {
	Type    record.Type
	Records int
}

// listed leaves out outlines, which are shown with their instances.
const listed = ` FROM catalog.records WHERE type <> 'O' AND NOT withdrawn AND (secrecy < 2 OR $1 = 2) `

// Types counts the listed records, the commonest type first.
func (r Reader) Types(ctx context.Context, clearance record.Secrecy) ([]TypeCount, error) {
	return projections.Select(ctx, r.DB, func(c *TypeCount) []any { return []any{&c.Type, &c.Records} },
		`SELECT type, count(*)`+listed+`GROUP BY 1 ORDER BY 2 DESC, 1`, clearance)
}

// OfType lists the records of a type by label.
func (r Reader) OfType(ctx context.Context, t record.Type, clearance record.Secrecy, page Page) ([]Heading, error) {
	return projections.Select(ctx, r.DB, (*Heading).fields,
		`SELECT id, label, lang`+listed+`AND type = $2 ORDER BY label = '', lower(label), id OFFSET $3 LIMIT $4`, clearance, t, page.Offset, page.Limit)
}

// Synced lists the Ws with synced scans that a caller sees, the last synced first.
func (r Reader) Synced(ctx context.Context, caller access.Caller) (ids []record.ID, err error) {
	type synced struct {
		id       record.ID
		standing access.Standing
	}
	all, err := projections.Select(ctx, r.DB, func(s *synced) []any { return []any{&s.id, projections.Into(&s.standing)} }, `
		SELECT w.id, w.scans FROM (SELECT record, max(position) AS last FROM catalog.syncs GROUP BY 1) s
		JOIN catalog.records w ON w.id = s.record WHERE w.scans IS NOT NULL ORDER BY s.last DESC, w.id`)
	for _, s := range all {
		if access.Decide(caller, s.standing).Visible() {
			ids = append(ids, s.id)
		}
	}
	return ids, err
}
