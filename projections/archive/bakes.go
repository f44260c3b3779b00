package archive

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/ident"
	"pressmark/projections"
)

// Progress finds the state of a version's bake.
func (r Reader) Progress(ctx context.Context, id ident.Ident) (archive.Progress, error) {
	p := archive.Progress{Ident: id}
	err := r.DB.QueryRowContext(ctx, `
		SELECT state, edition, purged FROM archive.versions JOIN archive.works USING (uuid) WHERE (uuid, major, minor) = ($1, $2, $3)`,
		id.UUID, id.Version.Major, id.Version.Minor).Scan(&p.State, &p.Edition, &p.Purged)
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
		WHERE v.print_style = $1 AND v.minor > 0 AND NOT w.purged
			AND (v.major, v.minor) IN ((w.head_major, w.head_minor), (w.latest_major, w.latest_minor))
		ORDER BY w.legacy_id, v.major, v.minor`, printStyle)
}

// FailedBakes lists the books whose newest version failed to bake with its own recipe, newest first.
func (r Reader) FailedBakes(ctx context.Context, limit int) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `SELECT `+entryColumns+` FROM archive.works w`+atHead+`
		WHERE v.minor > 0 AND v.state IN ($1, $2) AND w.withdrawn_with IS NULL ORDER BY v.revised DESC LIMIT $3`,
		archive.Errored, archive.Fallback, limit)
}
