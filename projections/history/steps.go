package history

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/platform/blob"
	"pressmark/projections"
)

// Step is something that was done to a work.
type Step struct {
	Action      Action    `json:"action"`
	Actor       string    `json:"actor"` // as in the log
	Work        uuid.UUID `json:"work,omitzero"`
	Publication int64     `json:"publication,omitzero"`
	Version     string    `json:"version"`
	// Detail is what was answered, or the recipe of a bake.
	Detail string `json:"detail"`

	Time time.Time `json:"-"`
	// Standing is pending for a step of an upload that is not in the archive.
	Standing access.Standing `json:"-"`
}

func (s step) note(ctx context.Context, steps ...Step) error {
	return s.Exec(ctx, `
		INSERT INTO steps SELECT $1, n, $2, action, actor, work, publication, version, detail
		FROM ROWS FROM (json_to_recordset($3) AS (action text, actor text, work uuid, publication bigint, version text, detail text))
			WITH ORDINALITY AS r(action, actor, work, publication, version, detail, n)`, s.Position, s.Time, projections.Rows(steps))
}

func (s step) noteEach(ctx context.Context, action Action, detail string, works ...ident.Ident) error {
	steps := make([]Step, len(works))
	for i, work := range works {
		steps[i] = Step{Action: action, Actor: s.Actor, Work: work.UUID, Version: work.Version.String(), Detail: detail}
	}
	return s.note(ctx, steps...)
}

func (s step) submit(ctx context.Context, e publication.Submitted) error {
	submission, err := blob.JSON[publication.Submission](ctx, s.blobs, e.Submission)
	if err != nil {
		return err
	}
	err = s.Exec(ctx, `
		WITH u AS (INSERT INTO uploads SELECT unnest($3::uuid[]), $1 ON CONFLICT DO NOTHING)
		INSERT INTO publications VALUES ($1, $2)`, e.ID, pq.Array(submission.People()), pq.Array(submission.UUIDs()))
	if err != nil {
		return err
	}
	return s.note(ctx, Step{Action: submitted, Actor: e.Publisher, Publication: e.ID})
}

// judge names nobody for a failure, which the server finds in whoever's request.
func (s step) judge(ctx context.Context, action Action) error {
	judged := Step{Action: action, Publication: publication.IDOf(s.Stream)}
	if action != failed {
		judged.Actor = s.Actor
	}
	return s.note(ctx, judged)
}

// answer names the user whose answer it is, even if a trusted key gave it.
func (s step) answer(ctx context.Context, answers []rights.Answer) error {
	var steps []Step
	seen := map[rights.Request]bool{}
	for _, a := range slices.Backward(answers) { // of repeated answers, the last holds
		if a.Accepted == nil || seen[a.Request] {
			continue
		}
		seen[a.Request] = true
		answered := Step{Action: declined, Actor: a.User, Work: a.Work, Detail: cmp.Or(string(a.Role), "license")}
		if *a.Accepted {
			answered.Action = accepted
		}
		steps = append(steps, answered)
	}
	slices.Reverse(steps)
	return s.note(ctx, steps...)
}

// Reader queries the model.
type Reader struct{ DB *sqlx.DB }

// Steps lists all that was done to a work, oldest first, whoever may see it.
func (r Reader) Steps(ctx context.Context, work uuid.UUID) ([]Step, error) {
	return projections.Select(ctx, r.DB, func(s *Step) []any {
		s.Work, s.Standing.Level = work, access.Open
		return []any{&s.Time, &s.Action, &s.Actor, &s.Publication, &s.Version, &s.Detail, &s.Standing.Pending, pq.Array(&s.Standing.People)}
	}, `SELECT time, action, actor, coalesce(s.publication, 0), version, detail, coalesce(NOT p.committed, false), p.people
		FROM (
			SELECT * FROM history.steps WHERE work = $1 UNION ALL
			SELECT s.* FROM history.uploads u JOIN history.steps s ON s.publication = u.publication AND s.work IS NULL WHERE u.work = $1
		) s LEFT JOIN history.publications p ON p.id = s.publication ORDER BY position, n`, work)
}
