package publishing

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"pressmark/commands"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
)

// Advance takes a publication as far as it can go, and then the uploads that it
// has overtaken. Every step is idempotent, so a request runs it at once and a
// job runs it again in case of a crash.
func (s *Service) Advance(ctx context.Context, id int64) error {
	ctx = commands.Repeatable(ctx)
	for queue := []int64{id}; len(queue) > 0; queue = queue[1:] {
		archived, err := s.advanceInOrder(ctx, queue[0])
		if err == nil && len(archived) > 0 {
			err = s.Store.CatchUp(ctx, publication.Model)
		}
		if err != nil {
			return err
		}
		for _, by := range archived {
			overtaken, err := s.Backlog.Overtaken(ctx, by)
			if err != nil {
				return err
			}
			queue = append(queue, overtaken...)
		}
	}
	return nil
}

// advanceInOrder takes a publication as far as it can go, after the older
// uploads of its works. It returns those of them that are in the archive.
func (s *Service) advanceInOrder(ctx context.Context, id int64) (archived []int64, _ error) {
	stopped := map[int64]bool{}
	for queue := []int64{id}; len(queue) > 0; {
		p, next, err := s.step(ctx, queue[0], stopped)
		switch {
		case errors.Is(err, eventlog.ErrConflict): // another process took a step, so look again
		case err != nil:
			return nil, fmt.Errorf("advance publication %d: %w", queue[0], err)
		case len(next) == 0:
			if stopped[queue[0]] = true; p.Archived {
				archived = append(archived, p.ID)
			}
			queue = slices.DeleteFunc(queue, func(id int64) bool { return stopped[id] })
		default:
			queue = append(next, queue[1:]...)
		}
	}
	return archived, nil
}

// step loads a publication, gathers the facts, decides and acts, once. It returns
// the publications to take next: none if this one has gone as far as it can.
func (s *Service) step(ctx context.Context, id int64, stopped map[int64]bool) (p publication.Publication, next []int64, err error) {
	stream := publication.Stream(id)
	unlock, err := s.Store.LockStream(ctx, stream)
	if err != nil {
		return p, nil, err
	}
	defer unlock()

	p, revision, err := aggregate.LoadRevision(ctx, s.Store, stream)
	if err != nil {
		return p, nil, err
	}
	facts, err := s.gather(ctx, p)
	if err != nil {
		return p, nil, err
	}
	facts.Older = slices.DeleteFunc(facts.Older, func(id int64) bool { return stopped[id] })

	switch action, events := p.Next(facts); action {
	case publication.JudgePublisher:
		judgment, _ := p.Judgment()
		return p, []int64{id}, s.Accounts.Judge(ctx, p.Publisher, judgment)
	case publication.ClaimWorks:
		return p, []int64{id}, s.claimWorks(ctx, p)
	case publication.AdvanceOlder:
		return p, append(facts.Older, id), nil
	case publication.ChangeState:
		if state := publication.StateAfter(events[len(events)-1]); state == publication.Publishing || state.Final() {
			next = []int64{id}
		}
		return p, next, s.Store.Append(ctx, stream, revision, events...)
	case publication.Commit:
		outcome, err := s.commit(ctx, p)
		if err != nil {
			return p, nil, err
		}
		return p, []int64{id}, s.Store.Append(ctx, stream, revision, outcome)
	}
	return p, nil, nil
}

// claimWorks grants the unused ids and asks the credited people. It checks the
// facts again at the revision of its append, as another upload may take an id.
func (s *Service) claimWorks(ctx context.Context, p publication.Publication) error {
	submission, err := s.submission(ctx, p)
	if err != nil {
		return err
	}
	return s.Store.UpdateIndexed(ctx, rights.Stream, func() ([]event.Event, error) {
		f, err := s.rightsFacts(ctx, p, submission)
		if err != nil || f.Claimed || len(f.Forbidden) > 0 {
			return nil, err
		}
		return []event.Event{rights.WorksClaimed{Publication: p.ID, Submission: p.Submission}}, nil
	})
}

// AdvanceInvolving advances every pending publication that concerns the users.
func (s *Service) AdvanceInvolving(ctx context.Context, users ...string) error {
	_, err := s.advanceUpTo(ctx, math.MaxInt, users)
	return err
}

// maxFollowed is how many uploads a request advances itself.
const maxFollowed = 20

// Follow is AdvanceInvolving for a request that has recorded the users' answers,
// vetting or erasure. It returns once the result can be read, but leaves a long
// backlog to the job that the request's event causes.
func (s *Service) Follow(ctx context.Context, users ...string) {
	advanced, err := s.advanceUpTo(ctx, maxFollowed, users)
	s.leaveToJob(err)
	s.settle(ctx, advanced...)
}

// advanceUpTo does nothing if more than limit publications concern the users.
func (s *Service) advanceUpTo(ctx context.Context, limit int, users []string) (ids []int64, err error) {
	if err := s.Store.CatchUp(ctx, publication.Model); err != nil {
		return nil, err
	}
	if ids, err = s.Publications.Involving(ctx, users...); len(ids) > limit {
		return nil, err
	}
	for i := 0; i < len(ids) && ctx.Err() == nil; i++ {
		err = errors.Join(err, s.Advance(ctx, ids[i]))
	}
	return ids, errors.Join(err, ctx.Err())
}

// settle waits for the read models that the publications' steps touch.
func (s *Service) settle(ctx context.Context, ids ...int64) {
	kinds := map[content.Kind]bool{}
	for _, id := range ids {
		p, err := aggregate.Load(ctx, s.Store, publication.Stream(id))
		if err != nil || !p.Archived {
			continue
		}
		// Without its kinds the write is answered sooner, as it is when a model lags.
		skeleton, _ := blob.JSON[publication.Submission](ctx, s.Store.Blobs, p.Submission)
		for _, work := range skeleton.Works {
			kinds[work.Kind] = true
		}
	}
	s.Store.Settle(ctx, append(archive.Models(slices.Collect(maps.Keys(kinds))...), publication.Model, rights.Stream)...)
}

// leaveToJob only logs a failed step. The request's own event is recorded, so a job retries the step.
func (s *Service) leaveToJob(err error) {
	if err != nil {
		s.Store.Logger.Warn("a step was left to the workers", "error", err)
	}
}
