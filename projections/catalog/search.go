package catalog

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/imprint"
	"pressmark/domain/record"
	"pressmark/internal/lists"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/text/ewts"
	"pressmark/internal/text/fulltext"
	"pressmark/projections"
)

// Wylie spells some Tibetan in several ways, so matching is done in Tibetan script too: a label in
// Wylie is indexed in both, and a query is tried in both. Failing that, their folded syllables are compared.

func labelRow(id record.ID, label record.Label) projections.Row {
	text, lang := truncate(label.Text), strings.ToLower(label.Lang)
	lines, wylie := [][]string{termsOf(text)}, strings.HasSuffix(lang, "-x-ewts")
	if wylie {
		lines = append(lines, termsOf(ewts.ToUnicode(text)))
	}
	if wylie || lang == "bo" || strings.HasPrefix(lang, "bo-") || strings.ContainsFunc(text, isTibetan) {
		lines = append(lines, slices.Concat(foldedWords(text)...))
	}
	terms := append([]string{}, slices.Concat(lines...)...)
	slices.Sort(terms)
	return projections.Row{
		"record": id, "resource": label.Resource, "type": label.Resource.Type(), "label": text, "lang": truncate(label.Lang),
		"preferred": label.Preferred, "spelled": strings.Join(lists.Map(lines, spell), ""), "terms": slices.Compact(terms),
	}
}

func isTibetan(c rune) bool { return unicode.Is(unicode.Tibetan, c) }

// foldedWords marks each syllable, so that it never meets a word of another language.
func foldedWords(text string) [][]string {
	return lists.Map(ewts.Fold(postgres.Storable(text)), func(syllables []string) []string {
		return lists.Map(syllables, func(syllable string) string { return fmt.Sprintf("~%.50s", syllable) })
	})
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

// Query asks for the resources that have a label with all the words of Text, or Text as their id.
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

// matching also asks that the syllables of each folded word stand together.
const matching = `
	FROM catalog.labels l JOIN catalog.entries e ON e.id = l.record
	WHERE (l.terms @> $1 OR l.terms @> $2 OR l.terms @> $3 AND l.spelled LIKE ALL ($4))
		AND $5 IN ('', l.type) AND NOT e.withdrawn AND e.secrecy <= $6 AND l.resource <> $7`

// arguments are those of matching, then the query as a whole label and as a phrase, each as
// typed, in Tibetan script and folded. A query without words has none.
func (q Query) arguments() []any {
	typed, tibetan, words := termsOf(q.Text), termsOf(ewts.ToUnicode(q.Text)), foldedWords(q.Text)
	if len(typed) == 0 {
		return nil
	}
	if len(tibetan) == 0 {
		tibetan = typed
	}
	if len(words) == 0 {
		words = [][]string{typed}
	}
	folded, together := slices.Concat(words...), lists.Map(words, func(word []string) string { return "%" + phrase(word) + "%" })
	return []any{
		pq.Array(typed), pq.Array(tibetan), pq.Array(folded), pq.Array(together), q.Type, q.Clearance, q.id(),
		spell(typed), spell(tibetan), spell(folded), phrase(typed), phrase(tibetan), phrase(folded),
	}
}

const (
	wholeLabel = `strpos(spelled, $8) + strpos(spelled, $9) > 0`
	// fit ranks a whole label above a phrase, and either higher for being spelled as typed.
	fit = `CASE WHEN ` + wholeLabel + ` THEN 4 WHEN strpos(spelled, $10) > 0 THEN 3
		WHEN strpos(spelled, $11) + strpos(spelled, $12) > 0 THEN 2 WHEN strpos(spelled, $13) > 0 THEN 1 ELSE 0 END`
)

// id reads the text as an id in any letter case, perhaps with its prefix or as an address.
func (q Query) id() record.ID {
	text := strings.TrimSpace(q.Text)
	id := record.ID(strings.ToUpper(text[strings.LastIndexAny(text, ":/")+1:]))
	if work := imprint.WorkOf(id); work != uuid.Nil { // a uuid is in lower case
		id = record.ID(string(id.Type()) + "-" + work.String())
	}
	if !id.IsNumbered() {
		return ""
	}
	return id
}

// named is the resource whose id the query is, if there is one. Without a label, its id stands in.
func (r Reader) named(ctx context.Context, q Query) ([]Hit, error) {
	id := q.id()
	if id == "" || q.Type != "" && q.Type != id.Type() {
		return nil, nil
	}
	return projections.Select(ctx, r.DB, (*Hit).fields, `
		SELECT $1, e.id, coalesce(l.label, $1), coalesce(l.lang, '')
		FROM catalog.entries e LEFT JOIN catalog.labels l ON l.record = e.id AND l.resource = $1
		WHERE e.id = ANY (ARRAY(SELECT $1 UNION SELECT record FROM catalog.nodes WHERE id = $1)) AND NOT e.withdrawn AND e.secrecy <= $2
			AND (e.id = $1 OR NOT EXISTS (SELECT FROM catalog.records WHERE id = $1))
		ORDER BY NOT e.released, e.id, l.preferred DESC, l.lang, l.label LIMIT 1`, id, q.Clearance)
}

func (h *Hit) fields() []any { return []any{&h.Resource, &h.Record, &h.Label.Text, &h.Label.Lang} }

// Count counts the resources that a query finds, and those that have it as their id or as a whole label.
func (r Reader) Count(ctx context.Context, q Query) (total, whole int, err error) {
	named, err := r.named(ctx, q)
	if args := q.arguments(); args != nil && err == nil {
		err = r.DB.QueryRowContext(ctx, `SELECT count(DISTINCT l.resource),
			count(DISTINCT l.resource) FILTER (WHERE `+wholeLabel+` OR strpos(spelled, $10) > 0)`+matching, args[:10]...).Scan(&total, &whole)
	}
	return total + len(named), whole + len(named), err
}

// Search gives a page of hits and their number.
func (r Reader) Search(ctx context.Context, q Query) (hits []Hit, total int, err error) {
	if total, _, err = r.Count(ctx, q); err == nil {
		hits, err = r.Hits(ctx, q)
	}
	return hits, total, err
}

// Hits puts an id first, then whole labels, then phrases, then preferred and short labels.
// It leaves out withdrawn records.
func (r Reader) Hits(ctx context.Context, q Query) ([]Hit, error) {
	named, err := r.named(ctx, q)
	args := q.arguments()
	if args == nil || err != nil {
		return nil, err
	}
	offset := max(0, q.Offset-len(named))
	if q.Offset > 0 || q.Limit == 0 {
		named = nil
	}
	hits, err := projections.Select(ctx, r.DB, (*Hit).fields, `
		SELECT resource, record, label, lang FROM (
			SELECT DISTINCT ON (l.resource) l.resource, l.record, l.label, l.lang, l.preferred, `+fit+` AS fit`+matching+`
			ORDER BY l.resource, fit DESC, l.preferred DESC, length(l.label), l.label, l.lang, l.record) best
		ORDER BY fit DESC, preferred DESC, length(label), resource OFFSET $14 LIMIT $15`, append(args, offset, q.Limit-len(named))...)
	return append(named, hits...), err
}
