package publishing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pressmark/commands"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/platform/eventlog"
)

// Advance takes a publication as far as it can go. Every step is idempotent, so
// a request runs it at once and a job runs it again in case of a crash.
func (s *Service) Advance(ctx context.Context, id int64) error {
	ctx, stopped := commands.Repeatable(ctx), map[int64]bool{}
	for queue := []int64{id}; len(queue) > 0; {
		next, err := s.step(ctx, queue[0], stopped)
		switch {
		case errors.Is(err, eventlog.ErrConflict): // another process took a step, so look again
		case err != nil:
			return fmt.Errorf("advance publication %d: %w", queue[0], err)
		case len(next) == 0:
			stopped[queue[0]] = true
			queue = slices.DeleteFunc(queue, func(id int64) bool { return stopped[id] })
		default:
			queue = append(next, queue[1:]...)
		}
	}
	return nil
}

// step loads a publication, gathers the facts, decides and acts, once. It returns
// the publications to take next: none if this one has gone as far as it can.
func (s *Service) step(ctx context.Context, id int64, stopped map[int64]bool) (next []int64, err error) {
	stream := publication.Stream(id)
	unlock, err := s.Store.LockStream(ctx, stream)
	if err != nil {
		return nil, err
	}
	defer unlock()

	p, revision, err := aggregate.LoadRevision(ctx, s.Store, stream)
	if err != nil {
		return nil, err
	}
	facts, err := s.gather(ctx, p)
	if err != nil {
		return nil, err
	}
	facts.Older = slices.DeleteFunc(facts.Older, func(id int64) bool { return stopped[id] })

	switch action, events := p.Next(facts); action {
	case publication.JudgePublisher:
		judgment, _ := p.Judgment()
		return []int64{id}, s.Accounts.Judge(ctx, p.Publisher, judgment)
	case publication.ClaimWorks:
		return []int64{id}, s.claimWorks(ctx, p)
	case publication.AdvanceOlder:
		return append(facts.Older, id), nil
	case publication.ChangeState:
		if publication.StateAfter(events[len(events)-1]) == publication.Publishing {
			next = []int64{id}
		}
		return next, s.Store.Append(ctx, stream, revision, events...)
	case publication.Commit:
		outcome, err := s.commit(ctx, p)
		if err != nil {
			return nil, err
		}
		return nil, s.Store.Append(ctx, stream, revision, outcome)
	}
	return nil, nil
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
	if err := s.Store.CatchUp(ctx, publication.Model); err != nil {
		return err
	}
	ids, err := s.Publications.Involving(ctx, users...)
	for _, id := range ids {
		err = errors.Join(err, s.Advance(ctx, id))
	}
	return err
}

// Follow is AdvanceInvolving for a request that has recorded the users' answers
// or vetting. It returns once the result can be read.
func (s *Service) Follow(ctx context.Context, users ...string) {
	s.leaveToJob(s.AdvanceInvolving(ctx, users...))
	s.Store.Settle(ctx)
}

// leaveToJob only logs a failed step. The request's own event is recorded, so a job retries the step.
func (s *Service) leaveToJob(err error) {
	if err != nil {
		s.Store.Logger.Warn("a step was left to the workers", "error", err)
	}
}

// gather reads the facts that the next step of p depends on. It writes nothing.
func (s *Service) gather(ctx context.Context, p publication.Publication) (f publication.Facts, err error) {
	publisher, err := s.Accounts.Account(ctx, p.Publisher)
	if err != nil {
		return f, err
	}
	judgment, decided := p.Judgment()
	judged := !decided || len(publisher.Judge(judgment)) == 0
	switch {
	case !judged || p.State.Final():
	case p.State == publication.Publishing:
		if err = s.Store.CatchUp(ctx, publication.Model); err == nil {
			f.Older, err = s.Publications.Earlier(ctx, p.ID)
		}
	default:
		f, err = s.workFacts(ctx, p)
	}
	f.Judged, f.Vetted = judged, publisher.Vetted
	return f, err
}

func (s *Service) workFacts(ctx context.Context, p publication.Publication) (f publication.Facts, err error) {
	submission, err := s.submission(ctx, p)
	if err != nil {
		return f, err
	}
	if err := s.Store.CatchUp(ctx, rights.Stream, archive.Stream); err != nil {
		return f, err
	}
	if f, err = s.rightsFacts(ctx, p, submission); err != nil {
		return f, err
	}
	heads, err := s.Archive.Heads(ctx, submission.UUIDs())
	f.Revises = len(heads) > 0
	return f, err
}

// rightsFacts reads Claimed first: if it holds, the register already reflects the claim.
func (s *Service) rightsFacts(ctx context.Context, p publication.Publication, submission publication.Submission) (f publication.Facts, err error) {
	if f.Claimed, err = s.Rights.Claimed(ctx, p.ID); err != nil {
		return f, err
	}
	register, err := s.Rights.Register(ctx, submission.UUIDs()...)
	f.Forbidden = register.Forbidden(p.Publisher, submission.Guarded())
	f.Mislicensed = register.Mislicensed(submission.Works)
	f.Accepted = len(register.Unaccepted(rights.Requests(submission.Works...))) == 0
	return f, err
}
