package catalog

import (
	"context"

	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/projections"
)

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
