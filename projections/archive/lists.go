package archive

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/projections"
)

// listed picks what access.Decide shows to an anonymous caller, among the served books and pages.
// Feeds, sitemaps and counts are the same for everyone.
const listed = harvested + `AND w.kind IN ('book', 'page') `

// harvested adds the monographs, which CNX's own lists do not know.
const harvested = ` w.access = 'open' AND w.withdrawn_with IS NULL AND w.revised IS NOT NULL AND (w.kind IN ('book', 'page') OR w.monograph) `

const (
	latestWhere = `SELECT ` + entryColumns + ` FROM archive.works w
		JOIN archive.versions v ON (v.uuid, v.major, v.minor) = (w.uuid, w.latest_major, w.latest_minor) WHERE`
	latestListed = latestWhere + listed
)

// Recent lists the latest versions of open works, newest first. An empty kind
// means both.
func (r Reader) Recent(ctx context.Context, kind content.Kind, offset, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, latestListed+`AND $1 IN ('', w.kind)
		ORDER BY w.revised DESC, v.publication DESC, w.kind, w.uuid OFFSET $2 LIMIT $3`, kind, offset, limit)
}

// Latest finds the latest versions of those of the works that are open.
func (r Reader) Latest(ctx context.Context, works ...uuid.UUID) (map[uuid.UUID]Entry, error) {
	entries, err := projections.Select(ctx, r.DB, (*Entry).fields, latestWhere+harvested+`AND w.uuid = ANY($1)`, pq.Array(works))
	return projections.ByKey(entries, func(e Entry) uuid.UUID { return e.Work.UUID }), err
}

// BooksAbout lists the latest versions of the open books with any of the subjects.
func (r Reader) BooksAbout(ctx context.Context, subjects ...string) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields,
		latestListed+`AND w.kind = $1 AND w.subjects && $2 ORDER BY w.title, w.uuid`, content.Book, pq.Array(subjects))
}

// Tally counts the open books and pages that have one value.
type Tally struct {
	Value        string
	Books, Pages int
}

func (t *Tally) fields() []any { return []any{&t.Value, &t.Books, &t.Pages} }

const tallies = `count(*) FILTER (WHERE w.kind <> 'page'), count(*) FILTER (WHERE w.kind = 'page')`

// Subjects counts by subject.
func (r Reader) Subjects(ctx context.Context) (map[string]Tally, error) {
	counts, err := projections.Select(ctx, r.DB, (*Tally).fields,
		`SELECT subject, `+tallies+` FROM archive.works w, unnest(w.subjects) subject WHERE`+listed+`GROUP BY 1`)
	return projections.ByKey(counts, func(t Tally) string { return t.Value }), err
}

// Languages counts by language, in order of its code. Letter case does not tell codes apart.
func (r Reader) Languages(ctx context.Context) ([]Tally, error) {
	return projections.Select(ctx, r.DB, (*Tally).fields,
		`SELECT min(w.language COLLATE "C"), `+tallies+` FROM archive.works w WHERE`+listed+`AND w.language <> '' GROUP BY lower(w.language COLLATE "C") ORDER BY 1`)
}

// inSitemap leaves out derived books.
const inSitemap = harvested + `AND NOT (w.kind = 'book' AND w.derived) `

// SitemapAuthors counts what sitemaps list, by first author, in order of name.
func (r Reader) SitemapAuthors(ctx context.Context) ([]Tally, error) {
	return projections.Select(ctx, r.DB, (*Tally).fields,
		`SELECT w.first_author, `+tallies+` FROM archive.works w WHERE`+inSitemap+`GROUP BY 1 ORDER BY 1`)
}

// Location is an entry of a sitemap.
type Location struct {
	Ident   ident.Ident
	Kind    content.Kind
	Title   string
	Revised time.Time
}

// Sitemap lists an author's works, oldest first so that its pages stay stable.
func (r Reader) Sitemap(ctx context.Context, author string, offset, limit int) ([]Location, error) {
	return projections.Select(ctx, r.DB,
		func(l *Location) []any { return append(identFields(&l.Ident), &l.Kind, &l.Title, &l.Revised) }, `
		SELECT w.uuid, w.latest_major, w.latest_minor, w.kind, w.title, w.revised FROM archive.works w
		WHERE`+inSitemap+`AND w.first_author = $1 ORDER BY w.created_at, w.uuid OFFSET $2 LIMIT $3`, author, offset, limit)
}
