package publications

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// Publication is one upload and its state.
type Publication struct {
	ID         int64
	State      publication.State
	Created    time.Time
	Title      string
	Publisher  string
	People     []string
	Access     access.Level
	Trial      bool
	Submission blob.Hash
	Release    blob.Hash
	Problems   []publication.Problem // beyond those in the submission
	Reason     string                // why it was turned down
	Outcome    publication.Outcome
	Principal  []uuid.UUID   // its works, but for the pages of its books
	Versions   []ident.Ident // of its principal works, once they are in the archive
	ReleaseAt  *time.Time
	Redacted   bool
}

// Manifest reads the whole submission, or its skeleton if the rest is erased.
func (p Publication) Manifest(ctx context.Context, blobs blob.Store) (publication.Submission, error) {
	skeleton, err := blob.JSON[publication.Submission](ctx, blobs, p.Submission)
	switch {
	case err != nil || skeleton.Whole == "" && !p.Redacted:
		return skeleton, err
	case p.Redacted: // the first release stored no skeleton
		return skeleton.Skeleton(p.Submission), nil
	}
	whole, err := blob.JSON[publication.Submission](ctx, blobs, skeleton.Whole)
	if errors.Is(err, blob.ErrPurged) {
		return skeleton, nil
	}
	return whole, err
}

// Faults says why an upload was refused, each cause once.
func (p Publication) Faults(s publication.Submission) []publication.Fault {
	return publication.Faults(slices.Concat(s.Problems, s.MoreProblems, p.Problems))
}

// Readable reports whether an upload that is not in the archive still has its files.
func (p Publication) Readable() bool {
	return !p.State.Final() || p.Outcome == publication.OutcomeChanges && !p.Redacted
}

// Standing is that of the upload: pending, unless it reached the archive.
func (p Publication) Standing() access.Standing {
	return access.Standing{Level: p.Access, Pending: p.Release == "", People: p.People}
}

const columns = `p.id, p.state, p.created, p.title, p.publisher, p.people, p.access, p.trial, p.submission, p.release, p.problems, p.reason,
	p.outcome, p.principal, p.versions, p.release_at, p.redacted`

func (p *Publication) fields() []any {
	return []any{
		&p.ID, &p.State, &p.Created, &p.Title, &p.Publisher, pq.Array(&p.People), &p.Access, &p.Trial,
		&p.Submission, &p.Release, projections.Into(&p.Problems), &p.Reason, &p.Outcome, pq.Array(&p.Principal), projections.Into(&p.Versions), &p.ReleaseAt, &p.Redacted,
	}
}

// Reader queries the model.
type Reader struct{ DB *sqlx.DB }

func (r Reader) list(ctx context.Context, rest string, args ...any) ([]Publication, error) {
	return projections.Select(ctx, r.DB, (*Publication).fields, `SELECT `+columns+` FROM publications.publications p `+rest, args...)
}

// Get finds a publication.
func (r Reader) Get(ctx context.Context, id int64) (Publication, error) {
	found, err := r.list(ctx, `WHERE id = $1`, id)
	return projections.First(found, err, publication.ErrNoSuch(id))
}

// LastID is the highest id given so far.
func (r Reader) LastID(ctx context.Context) (id int64, err error) {
	err = r.DB.GetContext(ctx, &id, `SELECT coalesce(max(id), 0) FROM publications.publications`)
	return id, err
}

// Of gives a page of the publications that a user uploaded or is credited in, newest first.
func (r Reader) Of(ctx context.Context, user string, offset, limit int) ([]Publication, error) {
	return r.list(ctx, `WHERE people @> ARRAY[$1] ORDER BY id DESC OFFSET $2 LIMIT $3`, user, offset, limit)
}

// ToAnswer gives a page of the pending publications in which a user has yet to accept something, oldest first.
func (r Reader) ToAnswer(ctx context.Context, user string, offset, limit int) ([]Publication, error) {
	return r.list(ctx, `WHERE pending AND people @> ARRAY[$1] AND id IN (
		SELECT w.publication FROM rights.answers a JOIN publications.works w ON w.uuid = a.work WHERE a.username = $1 AND a.accepted IS NOT TRUE)
		ORDER BY id OFFSET $2 LIMIT $3`, user, offset, limit)
}

// ToModerate lists the publications that wait for a moderator, oldest first.
func (r Reader) ToModerate(ctx context.Context) ([]Publication, error) {
	return r.list(ctx, `WHERE pending AND state = $1 ORDER BY id`, publication.AwaitingModeration)
}

// Holding lists the pending publications that upload a work, newest first.
func (r Reader) Holding(ctx context.Context, work uuid.UUID) ([]Publication, error) {
	return r.list(ctx, `JOIN publications.works w ON w.publication = p.id WHERE w.uuid = $1 AND p.pending ORDER BY p.id DESC`, work)
}

// File is a resource of an upload that is pending, or was sent back for changes.
type File struct {
	Resource content.Resource
	In       Publication
}

// Files finds a resource by its SHA-1 in those uploads.
func (r Reader) Files(ctx context.Context, sha1 string) ([]File, error) {
	return projections.Select(ctx, r.DB, func(f *File) []any { return append(f.In.fields(), projections.Into(&f.Resource)) }, `
		SELECT `+columns+`, f.resource FROM publications.files f JOIN publications.publications p ON p.id = f.publication
		WHERE f.sha1 = $1 ORDER BY p.id`, sha1)
}
