package catalog

import (
	"context"
	"slices"
	"strings"

	"github.com/lib/pq"

	"pressmark/domain/record"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/text/ewts"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// Wylie spells some Tibetan in several ways, so matching is done in Tibetan
// script too: a label in Wylie is indexed in both, and a query is tried in both.

func labelRow(id record.ID, label record.Label) projections.Row {
	text := truncate(label.Text)
	terms := termsOf(text)
	spelled := spell(terms)
	if strings.HasSuffix(strings.ToLower(label.Lang), "-x-ewts") {
		tibetan := termsOf(ewts.ToUnicode(text))
		terms, spelled = append(terms, tibetan...), spelled+spell(tibetan)
	}
	slices.Sort(terms)
	return projections.Row{
		"record": id, "resource": label.Resource, "type": label.Resource.Type(), "label": text, "lang": truncate(label.Lang),
		"preferred": label.Preferred, "spelled": spelled, "terms": slices.Compact(terms),
	}
}

func termsOf(text string) []string {
	terms := []string{}
	for _, term := range new(fulltext.Analyzer).Terms(postgres.Storable(text), "") {
		terms = append(terms, term)
	}
	return terms
}

// spell joins terms so that a phrase, and a whole label, is found as a substring.
func spell(terms []string) string { return "\n" + phrase(terms) + "\n" }

func phrase(terms []string) string { return " " + strings.Join(terms, " ") + " " }

// Query asks for the resources that have a label with all the words of Text.
type Query struct {
	Text      string
	Type      record.Type // empty for any
	Clearance record.Secrecy
	Page
}

// Hit is a resource, and its label that fits best.
type Hit struct {
	Resource record.ID
	Record   record.ID
	Label    record.Message
}

const matching = `
	FROM catalog.labels l JOIN catalog.entries e ON e.id = l.record
	WHERE (l.terms @> $1 OR l.terms @> $2) AND $3 IN ('', l.type) AND NOT e.withdrawn AND e.secrecy <= $4`

// arguments are those of matching, then the query as a whole label and as a
// phrase, each in both scripts. A query without words has none.
func (q Query) arguments() []any {
	typed, tibetan := termsOf(q.Text), termsOf(ewts.ToUnicode(q.Text))
	if len(typed) == 0 {
		return nil
	}
	if len(tibetan) == 0 {
		tibetan = typed
	}
	return []any{pq.Array(typed), pq.Array(tibetan), q.Type, q.Clearance, spell(typed), spell(tibetan), phrase(typed), phrase(tibetan)}
}

const wholeLabel = `strpos(spelled, $5) + strpos(spelled, $6) > 0`

// Count counts the resources that a query finds, and those that have it as a whole label.
func (r Reader) Count(ctx context.Context, q Query) (total, whole int, err error) {
	if args := q.arguments(); args != nil {
		err = r.DB.QueryRowContext(ctx, `SELECT count(DISTINCT l.resource), count(DISTINCT l.resource) FILTER (WHERE `+wholeLabel+`)`+matching,
			args[:6]...).Scan(&total, &whole)
	}
	return total, whole, err
}

// Search gives a page of hits and their number.
func (r Reader) Search(ctx context.Context, q Query) (hits []Hit, total int, err error) {
	if total, _, err = r.Count(ctx, q); err == nil {
		hits, err = r.Hits(ctx, q)
	}
	return hits, total, err
}

// Hits puts whole labels first, then phrases, then preferred and short labels.
// It leaves out withdrawn records.
func (r Reader) Hits(ctx context.Context, q Query) ([]Hit, error) {
	args := q.arguments()
	if args == nil {
		return nil, nil
	}
	return projections.Select(ctx, r.DB, func(h *Hit) []any { return []any{&h.Resource, &h.Record, &h.Label.Text, &h.Label.Lang} }, `
		SELECT resource, record, label, lang FROM (
			SELECT DISTINCT ON (l.resource) l.resource, l.record, l.label, l.lang, l.preferred,
				(`+wholeLabel+`)::int + (strpos(spelled, $7) + strpos(spelled, $8) > 0)::int AS fit`+matching+`
			ORDER BY l.resource, fit DESC, l.preferred DESC, length(l.label), l.label, l.lang, l.record) best
		ORDER BY fit DESC, preferred DESC, length(label), resource OFFSET $9 LIMIT $10`, append(args, q.Offset, q.Limit)...)
}
