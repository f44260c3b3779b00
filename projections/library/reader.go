package library

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/library"
	"pressmark/internal/fault"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/listing"
	"pressmark/projections"
)

// Reader queries the model.
type Reader struct {
	DB *sqlx.DB
	// Cache, if set, keeps the lists that are the same for everyone, since their counts cover every title.
	Cache *cache.Cache
}

func inCard(key string) string { return `SELECT jsonb_array_elements_text(i.card->'` + key + `')` }

func inFiles(path string) listing.Field {
	return listing.Field{Values: `SELECT jsonb_path_query(f.file, '$.` + path + `[*]') #>> '{}' FROM ` + offered}
}

var fields = listing.Fields{
	"id": {Value: `i.id`, Numeric: true}, "uuid": {Value: `i.uuid::text`},
	"kind": {Value: `i.kind`}, "access": {Value: `standing.access`},
	"changed": {Value: `floor(extract(epoch FROM i.revised))`, Numeric: true},
	"label":   {Value: `i.card->>'title'`}, "abstract": {Value: `i.card->>'abstract'`},
	"series":   {Values: `SELECT i.card->'edition'->'series'->>'name' WHERE i.card->'edition' ? 'series'`},
	"creators": {Values: inCard("creators")}, "subjects": {Values: inCard("subjects")},
	"isbn":           {Values: inCard("isbn"), Normalize: func(v string) string { return cmp.Or(library.ISBN(v), v) }},
	"languages":      {Values: inCard("languages"), Normalize: library.LanguageCode},
	"published_date": {Values: `SELECT jsonb_array_elements(i.card->'dates')->>'dc_date'`},
	"file_resources": {Values: `SELECT f.id FROM ` + offered, Numeric: true},

	"format": inFiles("format"), "narrator": inFiles("narrators"),
	"accessMode": inFiles("accessibility.accessMode"), "accessModeSufficient": inFiles("accessibility.accessModeSufficient"),
	"accessibilityFeature": inFiles("accessibility.accessibilityFeature"), "accessibilityHazard": inFiles("accessibility.accessibilityHazard"),
	"conformsTo": inFiles("accessibility.conformsTo"), "certifiedBy": inFiles("accessibility.certifiedBy"),
}

// Query asks for a page of titles. Scope limits only which titles' full text is searched.
type Query struct {
	listing.Query
	// Words, if there are any, must all be in a title's description or text.
	Words string
	Scope access.Scope
	// Facets names the fields whose values are counted over all pages.
	Facets []string

	noBooks bool // so their pages need not be searched
}

// Results is a page of titles.
type Results struct {
	Total  int
	Items  []Item
	Facets map[string][]Count
}

// Count is how many titles have a value.
type Count struct {
	Value string `json:"filter"`
	Count int    `json:"count"`
}

// Find lists, best match first, the titles other than books that have the
// words. Outside the scope it searches and quotes only their descriptions.
func (r Reader) Find(ctx context.Context, words string, scope access.Scope, offset, limit int) (Results, error) {
	if strings.TrimSpace(words) == "" {
		return Results{}, nil
	}
	return r.List(ctx, Query{Query: listing.Query{Offset: offset, Limit: limit}, Words: words, Scope: scope, noBooks: true})
}

// List leaves out what is hidden before it counts and pages. Nobody may change the results.
func (r Reader) List(ctx context.Context, q Query) (Results, error) {
	if q.Words != "" {
		return r.list(ctx, q)
	}
	key := cache.Key{Kind: "titles", Name: fmt.Sprintf("%#v %q", q.Query, q.Facets)}
	return cache.Keep(ctx, r.Cache, key, nil, func() (Results, int64, error) {
		results, err := r.list(ctx, q)
		return results, 2 * int64(len(fmt.Sprint(results))), err
	})
}

func (r Reader) list(ctx context.Context, q Query) (results Results, err error) {
	var args listing.Args
	where, err := fields.Where(q.Filters, &args)
	if err != nil {
		return results, err
	}
	from, last := titles, `i.id`
	var found matches
	if q.Words != "" {
		if found, err = r.match(ctx, q); err != nil {
			return results, err
		}
		from += ` JOIN unnest(` + args.Add(pq.Array(found.ranked())) + `::bigint[]) WITH ORDINALITY AS hit(id, place) ON hit.id = i.id`
		last = `hit.place`
	}
	order, err := fields.Order(q.Sort, last)
	if err != nil {
		return results, err
	}
	selection := from + ` WHERE ` + listed + ` AND ` + where
	err = projections.InOrder(
		func() error { return r.DB.GetContext(ctx, &results.Total, `SELECT count(*) FROM `+selection, args...) },
		func() (err error) {
			results.Items, err = projections.Select(ctx, r.DB, (*Item).fields, `
				SELECT `+itemColumns+` FROM unnest(ARRAY(SELECT i.id FROM `+selection+` ORDER BY `+order+q.Page()+`))
				WITH ORDINALITY AS page(id, place) JOIN (`+titles+`) ON i.id = page.id ORDER BY page.place`, args...)
			return err
		},
		func() (err error) { results.Facets, err = r.facets(ctx, q.Facets, selection, args); return err },
		func() error { return r.addSnippets(ctx, found, results.Items) })
	return results, err
}

func (r Reader) facets(ctx context.Context, names []string, selection string, args listing.Args) (map[string][]Count, error) {
	facets := map[string][]Count{}
	for _, name := range names {
		counts, err := projections.Select(ctx, r.DB, func(c *Count) []any { return []any{&c.Value, &c.Count} }, `
			SELECT v, count(DISTINCT i.id) FROM (SELECT i.* FROM `+selection+`) i, LATERAL (`+fields[name].Values+`) AS field(v)
			GROUP BY v ORDER BY 2 DESC, v`, args...)
		if err != nil {
			return nil, err
		}
		facets[name] = append([]Count{}, counts...)
	}
	return facets, nil
}

// First finds the first title that has a value in a field. If there is none the
// error is fault.Unprocessable, or fault.NotFound for one that is not shown.
func (r Reader) First(ctx context.Context, field, value string) (Item, error) {
	if _, known := fields[field]; !known {
		return Item{}, fault.New(fault.Invalid, "There is no field %q to load by. The fields are %s.", field, strings.Join(slices.Sorted(maps.Keys(fields)), ", "))
	}
	missing := fault.New(fault.Unprocessable, "No record has the %s %q.", field, value)
	var args listing.Args
	where, err := fields.Where([]listing.Filter{{Field: field, Operator: "=", Values: []string{value}}}, &args)
	if err != nil {
		return Item{}, missing
	}
	items, err := projections.Select(ctx, r.DB, (*Item).fields, `SELECT `+itemColumns+` FROM `+titles+` WHERE `+listed+` AND `+where+` ORDER BY i.id LIMIT 1`, args...)
	if len(items) > 0 {
		return items[0], err
	}
	var hidden bool
	if err == nil && (field == "id" || field == "uuid") {
		err = r.DB.GetContext(ctx, &hidden, `SELECT EXISTS (SELECT FROM library.items i WHERE `+where+`)`, args...)
	}
	if hidden {
		missing = access.Hidden.Refusal("title")
	}
	return Item{}, cmp.Or(err, missing)
}

// File finds a file with its title. One that is no longer offered is fault.NotFound.
func (r Reader) File(ctx context.Context, id int64) (Item, File, error) {
	type row struct {
		Item
		shown bool
	}
	rows, err := projections.Select(ctx, r.DB, func(r *row) []any { return append(r.fields(), &r.shown) }, `
		SELECT `+itemColumns+`, `+listed+` FROM `+titles+`
		WHERE i.card IS NOT NULL AND i.id = (SELECT item FROM library.files WHERE id = $1::bigint)`, id)
	if err != nil || len(rows) == 0 {
		return Item{}, File{}, cmp.Or(err, fault.New(fault.Unprocessable, "No file has the id %d.", id))
	}
	if i := slices.IndexFunc(rows[0].Files, func(f File) bool { return f.ID == id }); i >= 0 && rows[0].shown {
		return rows[0].Item, rows[0].Files[i], nil
	}
	return Item{}, File{}, access.Hidden.Refusal("file")
}

var fileFields = listing.Fields{
	"id": {Value: `f.id`, Numeric: true}, "format": {Value: `f.file->>'format'`}, "filesize": {Value: `(f.file->'size')::bigint`, Numeric: true},
}

// FileIDs gives a page of the files that are offered, and counts those on all pages.
func (r Reader) FileIDs(ctx context.Context, q listing.Query) (ids []int64, total int, err error) {
	total, err = fileFields.Select(ctx, r.DB, &ids, `f.id`, titles+`, `+offered+` AND `+listed, q)
	return ids, total, err
}
