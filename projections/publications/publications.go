// Package publications is the read model of uploads on their way to the archive.
package publications

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

const schema = `
CREATE TABLE publications (
	id         bigint PRIMARY KEY,
	state      text NOT NULL,
	pending    boolean NOT NULL,
	created    timestamptz NOT NULL,
	title      text NOT NULL,
	publisher  text NOT NULL,
	people     text[] NOT NULL,
	access     text NOT NULL,
	trial      boolean NOT NULL,
	submission text NOT NULL,
	release    text NOT NULL DEFAULT '',
	problems   json,
	reason     text NOT NULL DEFAULT ''
);
CREATE INDEX ON publications (id) WHERE pending;
CREATE INDEX ON publications USING gin (people);
-- These two hold rows only while their publication is pending.
CREATE TABLE works (publication bigint, uuid uuid, PRIMARY KEY (publication, uuid));
CREATE INDEX ON works (uuid);
CREATE TABLE files (publication bigint, sha1 text, resource json NOT NULL, PRIMARY KEY (publication, sha1));
CREATE INDEX ON files (sha1);`

// Model builds the tables of publications.
func Model(blobs blob.Store) projector.Model {
	return projector.Model{Name: publication.Model, Version: 2, Schema: schema, Handler: projections.Each(
		func(ctx context.Context, s projections.Step) error { return apply(ctx, s, blobs) }, publication.Events)}
}

func apply(ctx context.Context, s projections.Step, blobs blob.Store) error {
	var outcome Publication
	switch e := s.Event.(type) {
	case publication.Submitted:
		return submit(ctx, s, blobs, e)
	case publication.Failed:
		outcome.Problems = e.Problems
	case publication.Rejected:
		outcome.Reason = e.Reason
	case publication.Completed:
		outcome.Release = e.Release
	}
	state := publication.StateAfter(s.Event)
	return s.Exec(ctx, `
		WITH w AS (DELETE FROM works WHERE publication = $1 AND NOT $3), f AS (DELETE FROM files WHERE publication = $1 AND NOT $3)
		UPDATE publications SET state = $2, pending = $3, problems = $4, reason = $5, release = $6 WHERE id = $1`,
		publication.IDOf(s.Stream), state, !state.Final(), projections.Rows(outcome.Problems), outcome.Reason, outcome.Release)
}

func submit(ctx context.Context, s projections.Step, blobs blob.Store, e publication.Submitted) error {
	submission, err := blob.JSON[publication.Submission](ctx, blobs, e.Submission)
	if err != nil {
		return err
	}
	var files []content.Resource
	for _, work := range submission.Works {
		for _, file := range work.Resources {
			if !file.Borrowed {
				files = append(files, file)
			}
		}
	}
	return s.Exec(ctx, `
		WITH w AS (INSERT INTO works SELECT $1, unnest($9::uuid[]) ON CONFLICT DO NOTHING),
			f AS (INSERT INTO files SELECT $1, file->>'sha1', file FROM json_array_elements($10) file ON CONFLICT DO NOTHING)
		INSERT INTO publications (id, state, pending, created, publisher, people, access, trial, submission, title)
		VALUES ($1, $2, true, $3, $4, $5, $6, $7, $8, $11)`,
		e.ID, publication.Processing, s.Time, e.Publisher, pq.Array(submission.People()), submission.Access, e.Trial, e.Submission,
		pq.Array(submission.UUIDs()), projections.Rows(files), postgres.Storable(submission.Title())) // a refused upload's title is unchecked
}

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
	Reason     string                // of a rejection
}

// Standing is that of the upload: pending, unless it reached the archive.
func (p Publication) Standing() access.Standing {
	return access.Standing{Level: p.Access, Pending: p.Release == "", People: p.People}
}

const columns = `p.id, p.state, p.created, p.title, p.publisher, p.people, p.access, p.trial, p.submission, p.release, p.problems, p.reason`

func (p *Publication) fields() []any {
	return []any{
		&p.ID, &p.State, &p.Created, &p.Title, &p.Publisher, pq.Array(&p.People), &p.Access, &p.Trial,
		&p.Submission, &p.Release, projections.Into(&p.Problems), &p.Reason,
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

// ToModerate lists the publications that wait for a moderator, oldest first.
func (r Reader) ToModerate(ctx context.Context) ([]Publication, error) {
	return r.list(ctx, `WHERE pending AND state = $1 ORDER BY id`, publication.AwaitingModeration)
}

// Holding lists the pending publications that upload a work, newest first.
func (r Reader) Holding(ctx context.Context, work uuid.UUID) ([]Publication, error) {
	return r.list(ctx, `JOIN publications.works w ON w.publication = p.id WHERE w.uuid = $1 ORDER BY p.id DESC`, work)
}

// Contested reports whether another pending publication uploads one of this one's works.
func (r Reader) Contested(ctx context.Context, id int64) (contested bool, err error) {
	err = r.DB.GetContext(ctx, &contested, `SELECT EXISTS (
		SELECT FROM publications.works own JOIN publications.works other USING (uuid)
		WHERE own.publication = $1 AND other.publication <> $1)`, id)
	return contested, err
}

// Earlier lists the older pending publications that upload one of this one's works, oldest first.
func (r Reader) Earlier(ctx context.Context, id int64) (ids []int64, err error) {
	err = r.DB.SelectContext(ctx, &ids, `
		SELECT DISTINCT other.publication FROM publications.works own JOIN publications.works other USING (uuid)
		WHERE own.publication = $1 AND other.publication < $1 ORDER BY 1`, id)
	return ids, err
}

// Involving lists the ids of the pending publications that concern any of the users.
func (r Reader) Involving(ctx context.Context, users ...string) (ids []int64, err error) {
	err = r.DB.SelectContext(ctx, &ids, `SELECT id FROM publications.publications WHERE pending AND people && $1 ORDER BY id`, pq.Array(users))
	return ids, err
}

// File is a resource that a pending publication uploads.
type File struct {
	Resource content.Resource
	In       Publication
}

// Files finds a resource by its SHA-1 in the pending publications.
func (r Reader) Files(ctx context.Context, sha1 string) ([]File, error) {
	return projections.Select(ctx, r.DB, func(f *File) []any { return append(f.In.fields(), projections.Into(&f.Resource)) }, `
		SELECT `+columns+`, f.resource FROM publications.files f JOIN publications.publications p ON p.id = f.publication
		WHERE f.sha1 = $1 ORDER BY p.id`, sha1)
}
