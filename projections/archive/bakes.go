package archive

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// Progress finds the state of a version's bake.
func (r Reader) Progress(ctx context.Context, id ident.Ident) (archive.Progress, error) {
	p := archive.Progress{Ident: id}
	err := r.DB.QueryRowContext(ctx, `
		SELECT state, edition, w.purged OR v.purged, v.withdrawn_with IS NOT NULL
		FROM archive.versions v JOIN archive.works w USING (uuid) WHERE (uuid, major, minor) = ($1, $2, $3)`,
		id.UUID, id.Version.Major, id.Version.Minor).Scan(&p.State, &p.Edition, &p.Purged, &p.Withdrawn)
	return p, notFound(err, "book or page "+id.String())
}

// LastRecipe finds the recipe of a book's last successful bake, if any.
func (r Reader) LastRecipe(ctx context.Context, book uuid.UUID) (recipe archive.Recipe, err error) {
	err = r.DB.QueryRowContext(ctx, `SELECT (
		SELECT recipe FROM archive.versions WHERE uuid = $1 AND recipe IS NOT NULL
		ORDER BY major DESC, minor DESC LIMIT 1)`, book).Scan(projections.Into(&recipe))
	return recipe, err
}

// Styled finds the latest and the head version of each book with a print style.
func (r Reader) Styled(ctx context.Context, printStyle string) ([]archive.Progress, error) {
	return projections.Select(ctx, r.DB,
		func(p *archive.Progress) []any { return append(identFields(&p.Ident), &p.State, &p.Edition) }, `
		SELECT v.uuid, v.major, v.minor, v.state, v.edition FROM archive.versions v JOIN archive.works w USING (uuid)
		WHERE v.print_style = $1 AND v.minor > 0 AND NOT w.purged AND NOT w.vacant
			AND (v.major, v.minor) IN ((w.head_major, w.head_minor), (w.latest_major, w.latest_minor))
		ORDER BY w.legacy_id, v.major, v.minor`, printStyle)
}

// FailedBakes lists the books whose newest version failed to bake with its own recipe, newest first.
func (r Reader) FailedBakes(ctx context.Context, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `SELECT `+entryColumns+` FROM archive.works w`+atHead+`
		WHERE v.minor > 0 AND v.state IN ($1, $2) AND w.withdrawn_with IS NULL AND NOT w.vacant ORDER BY v.revised DESC LIMIT $3`,
		archive.Errored, archive.Fallback, limit)
}

// File is a resource with the standing of a work that uploaded it.
type File struct {
	Resource content.Resource
	Standing access.Standing
}

func (f *File) fields() []any {
	return []any{projections.Into(&f.Resource), &f.Standing.Level, &f.Standing.Withdrawn, pq.Array(&f.Standing.People)}
}

// Files finds a resource by its SHA-1 or MD5, once for each work that
// uploaded it, the earliest first. A stylesheet may have thousands of uploaders,
// so if one is open, it alone is returned.
func (r Reader) Files(ctx context.Context, hash string) ([]File, error) {
	const md5Length = 32
	column := "sha1"
	if len(hash) == md5Length {
		column = "md5"
	}
	from := `
		SELECT f.resource, w.access, w.withdrawn_with IS NOT NULL OR f.withdrawn, w.people
		FROM archive.files f JOIN archive.works w ON w.uuid = f.work WHERE f.` + column + ` = $1 `
	const order = ` ORDER BY f.created_at, f.work`
	files, err := projections.Select(ctx, r.DB, (*File).fields, from+`AND w.access = 'open' AND w.withdrawn_with IS NULL AND NOT f.withdrawn`+order+` LIMIT 1`, hash)
	if err != nil || len(files) > 0 {
		return files, err
	}
	return projections.Select(ctx, r.DB, (*File).fields, from+order, hash)
}

// Export is a file built from a version, or the reason why there is none.
type Export struct {
	Format  archive.Format
	File    blob.Hash
	Size    int64
	Problem string
	Created time.Time
}

// Due reports whether the file should be built: it never was, or it failed so
// long ago that the cause may be gone.
func (e Export) Due(now time.Time) bool { return e.File == "" && now.Sub(e.Created) > time.Hour }

func (e *Export) fields() []any { return []any{&e.Format, &e.File, &e.Size, &e.Problem, &e.Created} }

// Exports finds the finished exports of a version, by format.
func (r Reader) Exports(ctx context.Context, id ident.Ident) (map[archive.Format]Export, error) {
	exports, err := projections.Select(ctx, r.DB, (*Export).fields,
		`SELECT format, file, size, problem, created FROM archive.exports WHERE (uuid, major, minor) = ($1, $2, $3)`,
		id.UUID, id.Version.Major, id.Version.Minor)
	return projections.ByKey(exports, func(e Export) archive.Format { return e.Format }), err
}
