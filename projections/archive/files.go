package archive

import (
	"context"
	"time"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/platform/blob"
	"pressmark/projections"

	"github.com/lib/pq"
)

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
		SELECT f.resource, w.access, w.withdrawn_with IS NOT NULL, w.people
		FROM archive.files f JOIN archive.works w ON w.uuid = f.work WHERE f.` + column + ` = $1 `
	const order = ` ORDER BY f.created_at, f.work`
	files, err := projections.Select(ctx, r.DB, (*File).fields, from+`AND w.access = 'open' AND w.withdrawn_with IS NULL`+order+` LIMIT 1`, hash)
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
