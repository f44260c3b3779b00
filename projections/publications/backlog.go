package publications

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"pressmark/domain/publication"
	"pressmark/projections"
)

// sharing joins the other uploads, as "other", that hold a work of the publication $1.
const sharing = ` FROM publications.works own JOIN publications.works w USING (uuid)
	JOIN publications.publications other ON other.id = w.publication WHERE own.publication = $1 AND other.id <> $1 `

func (r Reader) ids(ctx context.Context, query string, args ...any) (ids []int64, err error) {
	err = r.DB.SelectContext(ctx, &ids, query, args...)
	return ids, err
}

// Contested reports whether another pending publication uploads one of this one's works.
func (r Reader) Contested(ctx context.Context, id int64) (contested bool, err error) {
	err = r.DB.GetContext(ctx, &contested, `SELECT EXISTS (SELECT`+sharing+`AND other.pending)`, id)
	return contested, err
}

// Earlier lists the older pending publications that upload one of this one's works, oldest first.
func (r Reader) Earlier(ctx context.Context, id int64) ([]int64, error) {
	return r.ids(ctx, `SELECT DISTINCT other.id`+sharing+`AND other.pending AND other.id < $1 ORDER BY 1`, id)
}

// unforgotten picks what has still to be erased, because one of its people was.
const unforgotten = `(forget AND NOT redacted AND release = '')`

// Involving lists the ids of the publications that concern any of the users, and have a step left to take.
func (r Reader) Involving(ctx context.Context, users ...string) ([]int64, error) {
	return r.ids(ctx, `SELECT id FROM publications.publications WHERE (pending OR `+unforgotten+`) AND people && $1 ORDER BY id`, pq.Array(users))
}

// Overtaken lists the pending uploads of the works that a publication has committed.
func (r Reader) Overtaken(ctx context.Context, by int64) ([]int64, error) {
	return r.ids(ctx, `
		SELECT DISTINCT p.id FROM publications.works w JOIN publications.publications p ON p.id = w.publication
		WHERE w.overtaken_by = $1 AND p.pending ORDER BY 1`, by)
}

// Due lists the uploads whose embargo has ended.
func (r Reader) Due(ctx context.Context, now time.Time) ([]int64, error) {
	return r.ids(ctx, `
		SELECT id FROM publications.publications WHERE pending AND state = $1 AND release_at <= $2 ORDER BY id`, publication.AwaitingRelease, now)
}

// Stranded lists the uploads that were overtaken, or lost one of their people, and may have to end.
func (r Reader) Stranded(ctx context.Context) ([]int64, error) {
	return r.ids(ctx, `
		SELECT id FROM publications.publications
		WHERE `+unforgotten+` OR pending AND id IN (SELECT publication FROM publications.works WHERE overtaken_by IS NOT NULL) ORDER BY id`)
}

// replaces holds if the pending upload "newer" has all the principal works of "p".
const replaces = `newer.id IN (SELECT publication FROM publications.works WHERE uuid = p.principal[1] AND publication > p.id)
	AND newer.pending AND NOT newer.trial AND NOT newer.correction AND newer.principal @> p.principal`

// Situation finds what other uploads and erasures mean for a publication.
func (r Reader) Situation(ctx context.Context, id int64) (s publication.Situation, err error) {
	err = r.DB.QueryRowContext(ctx, `
		SELECT forget,
			(SELECT json_object_agg(uuid, overtaken_by) FROM publications.works WHERE publication = $1 AND overtaken_by IS NOT NULL),
			(SELECT json_agg(json_build_object('id', newer.id, 'State', newer.state, 'ReleaseAt', newer.release_at) ORDER BY newer.id)
				FROM publications.publications newer WHERE `+replaces+`)
		FROM publications.publications p WHERE id = $1`, id).Scan(&s.Forget, projections.Into(&s.Overtaken), projections.Into(&s.Newer))
	return s, err
}

// Previous is the last upload of any of the works that waits or was sent back, or 0.
func (r Reader) Previous(ctx context.Context, works []uuid.UUID) (id int64, err error) {
	err = r.DB.GetContext(ctx, &id, `
		SELECT coalesce(max(p.id), 0) FROM publications.works w JOIN publications.publications p ON p.id = w.publication
		WHERE w.uuid = ANY($1) AND w.overtaken_by IS NULL AND NOT p.trial AND NOT p.correction`, pq.Array(works))
	return id, err
}

// Releasable lists a user's uploads that wait for a moderator, and that vetting the user would let pass.
func (r Reader) Releasable(ctx context.Context, user string) ([]Publication, error) {
	return r.list(ctx, `WHERE pending AND state = $1 AND publisher = $2
		AND NOT EXISTS (SELECT FROM publications.publications newer WHERE `+replaces+`) ORDER BY id`, publication.AwaitingModeration, user)
}

// SentBack finds the upload whose requested changes this one makes: the last
// such of the same work, or else of the same publisher and title. Its ID is 0 if there is none.
func (r Reader) SentBack(ctx context.Context, id int64) (Publication, error) {
	found, err := r.list(ctx, `, (SELECT publisher AS sender, title AS named, principal AS holds FROM publications.publications WHERE id = $1) later
		WHERE p.outcome = 'changes-requested' AND NOT p.redacted AND p.id < $1 AND (p.principal && holds OR (p.publisher, p.title) = (sender, named))
			AND NOT EXISTS (SELECT FROM publications.works WHERE publication = p.id AND overtaken_by < $1)
		ORDER BY p.id DESC LIMIT 1`, id)
	return projections.First(found, err, nil)
}

// LastUnpublished is a publisher's last upload of a work, if it was made after a time
// and still waits or was sent back for changes; else 0.
func (r Reader) LastUnpublished(ctx context.Context, work uuid.UUID, publisher string, after time.Time) (id int64, err error) {
	err = r.DB.GetContext(ctx, &id, `
		SELECT coalesce(max(p.id), 0) FROM publications.works w JOIN publications.publications p ON p.id = w.publication
		WHERE w.uuid = $1 AND p.publisher = $2 AND p.created > $3 AND w.overtaken_by IS NULL AND NOT p.trial AND NOT p.redacted`, work, publisher, after)
	return id, err
}
