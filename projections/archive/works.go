package archive

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/platform/eventlog"
	"pressmark/projections"
)

// Reader queries the model. The caller checks access.
type Reader struct{ DB *sqlx.DB }

// Work is what all versions of a book or page share.
type Work struct {
	UUID uuid.UUID
	Kind content.Kind
	// Standing is withdrawn also while each of the work's versions is.
	Standing  access.Standing
	Head      ident.Version // the highest version that is not withdrawn; failing that, the highest
	Latest    ident.Version // zero while no version is served
	Canonical uuid.NullUUID
	Reason    string // why it was withdrawn
	Purged    bool
	// WithdrawnWhole holds if the work itself was taken down, so that it takes no new version.
	WithdrawnWhole bool
	// PartOf is the book in which a page was first published, or a library file's title.
	PartOf uuid.NullUUID
}

// Version is one version of a work, with the state of its bake.
type Version struct {
	content.Published
	State     archive.State
	Edition   int64 // the log position at which it was last committed, queued or baked
	BakedTree []content.Node
	BakedOn   *time.Time // nil if the version is not baked
	Recipe    archive.Recipe
	Problem   string
	Warnings  []string
}

// Baked reports whether the version has a baked tree.
func (v Version) Baked() bool { return v.BakedOn != nil }

// Tree is the baked tree if there is one and it is wanted, else the raw one.
func (v Version) Tree(baked bool) []content.Node {
	if baked && v.Baked() {
		return v.BakedTree
	}
	return v.Contents
}

// Progress is what the rules of baking need to know of the version.
func (v Version) Progress() archive.Progress {
	return archive.Progress{Ident: v.Ident(), State: v.State, Edition: v.Edition}
}

const (
	sharedColumns = `w.uuid, w.kind, w.access, w.people, w.head_major, w.head_minor, coalesce(w.latest_major, 0), coalesce(w.latest_minor, 0),
		w.canonical, w.withdrawn_with IS NOT NULL, w.part_of, `
	workColumns = sharedColumns + `w.withdrawn_with IS NOT NULL OR w.vacant, w.purged, coalesce(w.reason, CASE WHEN w.vacant THEN (
		SELECT reason FROM archive.versions WHERE (uuid, major, minor) = (w.uuid, w.head_major, w.head_minor)) END, '')`
	// workAtVersion is workColumns for the work as its version v stands.
	workAtVersion = sharedColumns + `w.withdrawn_with IS NOT NULL OR v.withdrawn_with IS NOT NULL, w.purged OR v.purged, coalesce(w.reason, v.reason, '')`
)

func (w *Work) fields() []any {
	return []any{
		&w.UUID, &w.Kind, &w.Standing.Level, pq.Array(&w.Standing.People), &w.Head.Major, &w.Head.Minor, &w.Latest.Major, &w.Latest.Minor,
		&w.Canonical, &w.WithdrawnWhole, &w.PartOf, &w.Standing.Withdrawn, &w.Purged, &w.Reason,
	}
}

// documentColumns follows a document, which has the access level of its day, with today's.
const documentColumns = `v.document, w.access`

func documentFields(p *content.Published) []any { return []any{projections.Into(p), &p.Access} }

const versionColumns = documentColumns + `, v.state, v.edition, v.baked_tree, v.baked_on, v.recipe, v.problem, v.warnings`

func (v *Version) fields() []any {
	return append(documentFields(&v.Published), &v.State, &v.Edition, projections.Into(&v.BakedTree), &v.BakedOn,
		projections.Into(&v.Recipe), &v.Problem, projections.Into(&v.Warnings))
}

// Entry is a version with its work. The work counts as withdrawn or purged if this version is.
type Entry struct {
	Work    Work
	Version Version
}

// Withdrawn reports whether the version is taken down, alone or with its work.
func (e Entry) Withdrawn() bool { return e.Work.Standing.Withdrawn }

// Purged reports whether the version is erased, alone or with its work.
func (e Entry) Purged() bool { return e.Work.Purged }

const entryColumns = workAtVersion + ", " + versionColumns

func (e *Entry) fields() []any { return append(e.Work.fields(), e.Version.fields()...) }

func notFound(err error, what any) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.NotFound, "There is no %v.", what)
	}
	if err != nil {
		return fmt.Errorf("read %v: %w", what, err)
	}
	return nil
}

// Work finds a work by its UUID or short id.
func (r Reader) Work(ctx context.Context, ref ident.Ref) (w Work, err error) {
	where, id := `$1`, any(ref.UUID)
	if ref.Short != "" {
		where, id = `(SELECT uuid FROM archive.short_ids WHERE short = $1)`, ref.Short
	}
	err = r.DB.QueryRowContext(ctx, `SELECT `+workColumns+` FROM archive.works w WHERE w.uuid = `+where, id).Scan(w.fields()...)
	return w, notFound(err, fmt.Sprint("book or page ", id))
}

// Works finds those of the ids that are published.
func (r Reader) Works(ctx context.Context, ids []uuid.UUID) (map[uuid.UUID]Work, error) {
	works, err := projections.Select(ctx, r.DB, (*Work).fields,
		`SELECT `+workColumns+` FROM archive.works w WHERE w.uuid = ANY($1)`, pq.Array(ids))
	return projections.ByKey(works, func(w Work) uuid.UUID { return w.UUID }), err
}

// Entry finds one version; with no version named, the head.
func (r Reader) Entry(ctx context.Context, id ident.Ident) (e Entry, err error) {
	version, args := `(w.head_major, w.head_minor)`, []any{id.UUID}
	if !id.Version.IsZero() {
		version, args = `($2, $3)`, append(args, id.Version.Major, id.Version.Minor)
	}
	err = r.DB.QueryRowContext(ctx, `
		SELECT `+entryColumns+` FROM archive.works w JOIN archive.versions v USING (uuid)
		WHERE w.uuid = $1 AND (v.major, v.minor) = `+version, args...).Scan(e.fields()...)
	return e, notFound(err, "book or page "+id.String())
}

// Entries finds several versions, in no order.
func (r Reader) Entries(ctx context.Context, ids []ident.Ident) ([]Entry, error) {
	return projections.Select(ctx, r.DB, (*Entry).fields, `
		SELECT `+entryColumns+` FROM archive.works w JOIN archive.versions v USING (uuid)
		WHERE (v.uuid, v.major, v.minor) IN `+identSet, identRows(ids))
}

// Revision is a line of a work's history.
type Revision struct {
	Version   ident.Version
	Revised   time.Time
	Message   string
	Submitter content.Person
}

func (h *Revision) fields() []any {
	return []any{&h.Version.Major, &h.Version.Minor, &h.Revised, &h.Message, projections.Into(&h.Submitter)}
}

// History lists a version and those before it, newest first, except those that are withdrawn.
func (r Reader) History(ctx context.Context, id ident.Ident) ([]Revision, error) {
	return projections.Select(ctx, r.DB, (*Revision).fields, `
		SELECT major, minor, revised, message, submitter FROM archive.versions
		WHERE uuid = $1 AND (major, minor) <= ($2, $3) AND withdrawn_with IS NULL ORDER BY major DESC, minor DESC`,
		id.UUID, id.Version.Major, id.Version.Minor)
}

// Lifecycle is a version with all that has become of it.
type Lifecycle struct {
	Revision
	Publication int64
	State       archive.State
	Served      bool
	// Withdrawn, Reason and Purged say nothing of the whole work's takedown.
	Withdrawn, Purged bool
	Reason            string
}

// Lifecycles lists all versions of a work, newest first.
func (r Reader) Lifecycles(ctx context.Context, work uuid.UUID) ([]Lifecycle, error) {
	return projections.Select(ctx, r.DB, func(l *Lifecycle) []any {
		return append(l.fields(), &l.Publication, &l.State, &l.Served, &l.Withdrawn, &l.Purged, &l.Reason)
	}, `SELECT major, minor, revised, message, submitter, publication, state, served, withdrawn_with IS NOT NULL, purged, coalesce(reason, '')
		FROM archive.versions WHERE uuid = $1 ORDER BY major DESC, minor DESC`, work)
}

// ChangedSince lists up to limit works that changed past a position of the log.
func (r Reader) ChangedSince(ctx context.Context, after eventlog.Position, limit int) (ids []uuid.UUID, err error) {
	err = r.DB.SelectContext(ctx, &ids, `SELECT uuid FROM archive.works WHERE changed_at > $1 ORDER BY changed_at LIMIT $2`, after, limit)
	return ids, err
}

// Legacy finds the newest served version of the work with a legacy id: in one
// major version, or in any if major is zero. A withdrawn version is found only if there is no other.
func (r Reader) Legacy(ctx context.Context, kind content.Kind, legacyID int64, major int) (e Entry, err error) {
	err = r.DB.QueryRowContext(ctx, `
		SELECT `+entryColumns+` FROM archive.works w JOIN archive.versions v USING (uuid)
		WHERE w.kind = $1 AND w.legacy_id = $2 AND v.served AND $3 IN (0, v.major)
		ORDER BY v.withdrawn_with IS NOT NULL, v.major DESC, v.minor DESC LIMIT 1`, kind, legacyID, major).Scan(e.fields()...)
	return e, notFound(err, fmt.Sprintf("%s with the legacy id %d in that version", kind, legacyID))
}
