package catalog

import (
	"context"

	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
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

// Page is a part of a list.
type Page struct{ Offset, Limit int }

// Linking lists the records that link to a resource, by id.
func (r Reader) Linking(ctx context.Context, target record.ID) (ids []record.ID, err error) {
	err = r.DB.SelectContext(ctx, &ids, `SELECT DISTINCT record FROM catalog.links WHERE target = $1 ORDER BY record`, target)
	return ids, err
}

// Backlink is a link to a resource, and the record that has it.
type Backlink struct {
	record.Link
	Record record.ID
	Title  record.Message
}

// Backlinks lists the links to a resource from other records that are not withdrawn.
func (r Reader) Backlinks(ctx context.Context, target record.ID, clearance record.Secrecy, page Page) (links []Backlink, total int, err error) {
	const from = ` FROM catalog.links l JOIN catalog.entries e ON e.id = l.record
		WHERE l.target = $1 AND l.record <> $1 AND NOT e.withdrawn AND e.secrecy <= $2`
	if err := r.DB.GetContext(ctx, &total, `SELECT count(*)`+from, target, clearance); err != nil {
		return nil, 0, err
	}
	links, err = projections.Select(ctx, r.DB, func(b *Backlink) []any {
		return []any{&b.Subject, &b.Property, &b.Target, &b.Record, &b.Title.Text, &b.Title.Lang}
	}, `SELECT l.subject, l.property, l.target, e.id, e.label, e.lang`+from+` ORDER BY e.id, l.subject, l.property OFFSET $3 LIMIT $4`,
		target, clearance, page.Offset, page.Limit)
	return links, total, err
}

// Inverses gives the statements about a resource that follow from the links
// to it in released records. They are never written into its own.
func (r Reader) Inverses(ctx context.Context, target record.ID, clearance record.Secrecy) (*rdf.Graph, error) {
	var properties pq.StringArray
	for property := range record.Inverses {
		properties = append(properties, property.Value)
	}
	links, err := projections.Select(ctx, r.DB, func(l *record.Link) []any { return []any{&l.Subject, &l.Property} }, `
		SELECT l.subject, l.property FROM catalog.links l JOIN catalog.entries e ON e.id = l.record
		WHERE l.target = $1 AND l.property = ANY($2) AND l.subject <> '' AND e.released AND e.secrecy <= $3`, target, properties, clearance)
	g := rdf.NewGraph()
	for _, link := range links {
		g.Add(target.Term(), record.Inverses[rdf.IRI(link.Property)], rdf.IRI(link.Subject))
	}
	return g, err
}
