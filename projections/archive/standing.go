package archive

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/archive"
	"pressmark/projections"
)

// Only this model knows who may see a work. The others keep what a work says,
// and put the SQL below into their queries, so that a takedown or a restriction
// holds however far they lag. Each argument is an SQL expression; a version is
// text, as ident.Version writes it.

// JoinStanding joins a work's row as "standing", which has the columns access and
// people. It drops the works that this model does not have yet.
func JoinStanding(work string) string {
	return ` JOIN archive.works standing ON standing.uuid = ` + work + ` `
}

// IsWithdrawn holds if a version is taken down, alone or with its work.
func IsWithdrawn(work, version string) string {
	return `(EXISTS (SELECT FROM archive.works gone WHERE gone.uuid = ` + work + ` AND gone.withdrawn_with IS NOT NULL)
		OR EXISTS (SELECT ` + withdrawnVersion(work, version) + `))`
}

// WhyWithdrawn is the reason for which IsWithdrawn holds, or else empty. It needs JoinStanding.
func WhyWithdrawn(version string) string {
	return `coalesce(standing.reason, (SELECT gone.reason ` + withdrawnVersion("standing.uuid", version) + `), '')`
}

func withdrawnVersion(work, version string) string {
	return `FROM archive.versions gone WHERE gone.uuid = ` + work + ` AND ` + VersionText("gone") + ` = ` + version + ` AND gone.withdrawn_with IS NOT NULL`
}

// VersionText writes the columns major and minor of a table as a version.
func VersionText(table string) string {
	return `concat_ws('.', ` + table + `.major, nullif(` + table + `.minor, 0))`
}

// BakedOn is the time of the bake that is served for the version in a table's columns uuid, major and minor; null if there is none.
func BakedOn(table string) string {
	return `(SELECT served.baked_on FROM archive.versions served
		WHERE (served.uuid, served.major, served.minor) = (` + table + `.uuid, ` + table + `.major, ` + table + `.minor))`
}

// IsExport holds while a blob is an export of a work. A takedown drops the exports that quote a page.
func IsExport(work, hash string) string {
	return `EXISTS (SELECT FROM archive.exports e WHERE e.uuid = ` + work + ` AND e.file = ` + hash + `)`
}

// HasRestricted reports whether a user is among the people of any restricted work.
func (r Reader) HasRestricted(ctx context.Context, user string) (has bool, err error) {
	err = r.DB.GetContext(ctx, &has, `SELECT EXISTS (SELECT FROM archive.works WHERE access <> 'open' AND people @> ARRAY[$1::text])`, user)
	return has, err
}

func (s step) changeAccess(ctx context.Context, e archive.AccessChanged) error {
	return projections.InOrder(
		func() error { return s.setStanding(ctx, `access = $3`, e.Works, string(e.Access)) },
		func() error { return s.rechooseCanonical(ctx, e.Works) },
		func() error { return s.chooseCanonical(ctx, e.Works) },
	)
}

func (s step) setStanding(ctx context.Context, assignment string, works []uuid.UUID, value string) error {
	return s.Exec(ctx, `UPDATE works SET changed_at = $2, `+assignment+` WHERE uuid = ANY($1)`, pq.Array(works), s.Position, value)
}
