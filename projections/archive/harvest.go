package archive

import (
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/content"
	"pressmark/projections"
)

// The sets of records. Each series is a set below SeriesSet.
const (
	BookSet   = "books"
	PageSet   = "pages"
	SeriesSet = "series"
)

var notInSetName = regexp.MustCompile(`[^a-z0-9]+`)

// setOf names a series in the few characters that OAI-PMH allows. A hash stands for those that it does not.
func setOf(series content.Series) string {
	name := strings.ToLower(strings.Join(strings.Fields(series.Name), " "))
	if name == "" {
		return ""
	}
	slug := strings.Trim(notInSetName.ReplaceAllString(name, "-"), "-")
	if slug = slug[:min(len(slug), 60)]; strings.ReplaceAll(slug, "-", " ") != name {
		sum := sha256.Sum256([]byte(name))
		slug = strings.TrimPrefix(fmt.Sprintf("%s-%x", slug, sum[:4]), "-")
	}
	return SeriesSet + ":" + slug
}

// restamp gives the time of this event to each record that it has changed, whatever the way. A record
// is made from its work's latest version and, for a page, from the edition of its book.
func (s step) restamp(ctx context.Context) error {
	books, err := s.restampWhere(ctx, `w.changed_at = $2`, s.Position)
	if err == nil && len(books) > 0 {
		_, err = s.restampWhere(ctx, `w.uuid IN (SELECT page FROM placements WHERE book = ANY($2) AND NOT baked)`, pq.Array(books))
	}
	return err
}

// restampWhere returns the books among the changed records. A work that was never public gets none.
func (s step) restampWhere(ctx context.Context, condition string, value any) (books []uuid.UUID, err error) {
	err = s.Tx.SelectContext(ctx, &books, `
		WITH now AS (
			SELECT w.uuid, w.series, CASE WHEN`+harvested+`THEN concat_ws(' ', w.latest_major, w.latest_minor, w.imprint,
				(SELECT book.imprint FROM works book WHERE book.uuid = w.canonical AND book.revised IS NOT NULL)) END AS source,
				CASE w.kind WHEN 'page' THEN ARRAY['`+PageSet+`'] ELSE array_remove(ARRAY['`+BookSet+`', w.series_set], '') END AS sets
			FROM works w WHERE `+condition+`
		), changed AS (
			INSERT INTO records AS r SELECT uuid, date_trunc('second', $1::timestamptz), source, sets, series FROM now
			WHERE source IS NOT NULL OR EXISTS (SELECT FROM records WHERE uuid = now.uuid)
			ON CONFLICT (uuid) DO UPDATE SET stamped = greatest(r.stamped, excluded.stamped), source = excluded.source,
				sets = CASE WHEN excluded.source IS NULL THEN r.sets ELSE excluded.sets END,
				series = CASE WHEN excluded.source IS NULL THEN '' ELSE excluded.series END
			WHERE r.source IS DISTINCT FROM excluded.source
			RETURNING uuid, sets
		)
		SELECT uuid FROM changed WHERE sets[1] = '`+BookSet+`'`, s.Time, value)
	return books, err
}

// Record is the header of what harvesters are told of a work that is public, or was.
type Record struct {
	Work    uuid.UUID
	Stamped time.Time
	Deleted bool
	Sets    []string
}

const recordColumns = `r.uuid, r.stamped, r.source IS NULL, r.sets`

func (r *Record) fields() []any { return []any{&r.Work, &r.Stamped, &r.Deleted, pq.Array(&r.Sets)} }

// Window is a range of the records in order of their stamps, to the second.
type Window struct {
	From  time.Time
	After uuid.UUID // among the works stamped at From, only those past this one
	Until time.Time // exclusive
	Set   string    `json:",omitempty"`
}

const inWindow = ` (r.stamped, r.uuid) > ($1, $2) AND r.stamped < $3 AND ($4 = '' OR $4 = ANY(r.sets) OR $4 = split_part(r.sets[2], ':', 1)) `

func (w Window) args(more ...any) []any {
	return append([]any{w.From, w.After, w.Until, w.Set}, more...)
}

// Records lists the first of a window.
func (r Reader) Records(ctx context.Context, w Window, limit int) ([]Record, error) {
	return projections.Select(ctx, r.DB, (*Record).fields,
		`SELECT `+recordColumns+` FROM archive.records r WHERE`+inWindow+`ORDER BY r.stamped, r.uuid LIMIT $5`, w.args(limit)...)
}

// CountRecords counts those of a window.
func (r Reader) CountRecords(ctx context.Context, w Window) (n int, err error) {
	err = r.DB.GetContext(ctx, &n, `SELECT count(*) FROM archive.records r WHERE`+inWindow, w.args()...)
	return n, err
}

// RecordOf lists the one record of a work, if it has one.
func (r Reader) RecordOf(ctx context.Context, work uuid.UUID) ([]Record, error) {
	return projections.Select(ctx, r.DB, (*Record).fields, `SELECT `+recordColumns+` FROM archive.records r WHERE r.uuid = $1`, work)
}

// Set is a series that has a public book.
type Set struct{ Spec, Name string }

// SeriesSets lists them in order.
func (r Reader) SeriesSets(ctx context.Context) ([]Set, error) {
	return projections.Select(ctx, r.DB, func(s *Set) []any { return []any{&s.Spec, &s.Name} },
		`SELECT sets[2], min(series COLLATE "C") FROM archive.records WHERE series <> '' GROUP BY 1 ORDER BY 1`)
}

// Earliest is a time before which nothing was revised or stamped; nil if nothing was.
func (r Reader) Earliest(ctx context.Context) (t *time.Time, err error) {
	err = r.DB.GetContext(ctx, &t, `SELECT least((SELECT min(revised) FROM archive.works), (SELECT min(stamped) FROM archive.records))`)
	return t, err
}

// LastStamp is the time of the newest change to a record.
func (r Reader) LastStamp(ctx context.Context) (t time.Time, err error) {
	err = r.DB.GetContext(ctx, &t, `SELECT coalesce(max(stamped), 'epoch') FROM archive.records`)
	return t, err
}
