package publishing

import (
	"context"
	"errors"
	"fmt"

	"pressmark/commands"
	"pressmark/domain/account"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
)

// Advance takes a publication as far as it can go. Each step is idempotent, so
// a request does it at once and a worker does it again in case of a crash.
func (s *Service) Advance(ctx context.Context, id int64) error {
	for ctx := commands.Repeatable(ctx); ; {
		p, err := aggregate.Update(ctx, s.Store, publication.Stream(id), func(p publication.Publication) ([]event.Event, error) {
			return s.step(ctx, p)
		})
		if err != nil {
			return fmt.Errorf("advance publication %d: %w", id, err)
		}
		if p.State != publication.Publishing {
			return nil
		}
	}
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

// Follow advances what the users' answers may have released, and lets the
// request that recorded them read the result.
func (s *Service) Follow(ctx context.Context, users ...string) {
	s.leaveToWorker(s.AdvanceInvolving(ctx, users...))
	s.Store.Settle(ctx)
}

func (s *Service) advanceOrLeave(ctx context.Context, id int64) { s.leaveToWorker(s.Advance(ctx, id)) }

// leaveToWorker keeps a failed step from failing a request whose own event is
// recorded already.
func (s *Service) leaveToWorker(err error) {
	if err != nil {
		s.Store.Logger.Warn("a step was left to the workers", "error", err)
	}
}

func (s *Service) step(ctx context.Context, p publication.Publication) ([]event.Event, error) {
	if err := s.judgePublisher(ctx, p); err != nil || p.State.Final() {
		return nil, err
	}
	submission, err := s.submission(ctx, p)
	if err != nil {
		return nil, err
	}
	if p.State == publication.Publishing {
		if err := s.advanceEarlier(ctx, p.ID); err != nil {
			return nil, err
		}
		outcome, err := s.commit(ctx, p.ID, submission)
		if err != nil {
			return nil, err
		}
		return []event.Event{outcome}, nil
	}
	facts, err := s.facts(ctx, p, submission)
	if err != nil {
		return nil, err
	}
	return p.Evaluate(facts), nil
}

// advanceEarlier lets older uploads of the same works go first if they can.
// Otherwise the approval of a corrected upload would release the draft after it.
func (s *Service) advanceEarlier(ctx context.Context, id int64) error {
	if err := s.Store.CatchUp(ctx, publication.Model); err != nil {
		return err
	}
	earlier, err := s.Publications.Earlier(ctx, id)
	for i := 0; err == nil && i < len(earlier); i++ {
		err = s.Advance(ctx, earlier[i])
	}
	return err
}

func (s *Service) judgePublisher(ctx context.Context, p publication.Publication) error {
	rejected := p.State == publication.TurnedDown
	if !p.Approved && !rejected {
		return nil
	}
	return s.Accounts.Judge(ctx, p.Publisher, account.Judged{Vetted: !rejected, Publication: p.ID})
}

func (s *Service) facts(ctx context.Context, p publication.Publication, submission publication.Submission) (f publication.Facts, err error) {
	if err := s.claim(ctx, p, submission); err != nil {
		return f, err
	}
	if err := s.Store.CatchUp(ctx, rights.Stream, archive.Stream); err != nil {
		return f, err
	}
	register, err := s.Rights.Register(ctx, submission.UUIDs()...)
	if err != nil {
		return f, err
	}
	heads, err := s.Archive.Heads(ctx, submission.UUIDs())
	if err != nil {
		return f, err
	}
	publisher, err := s.Accounts.Account(ctx, p.Publisher)
	return publication.Facts{
		Forbidden:   register.Forbidden(p.Publisher, submission.Guarded()),
		Mislicensed: register.Mislicensed(submission.Works),
		Accepted:    len(register.Unaccepted(rights.Requests(submission.Works...))) == 0,
		Vetted:      publisher.Vetted,
		Revises:     len(heads) > 0,
	}, err
}

// claim grants the unused ids and asks the people, unless someone else took
// one of the ids since the upload was read.
func (s *Service) claim(ctx context.Context, p publication.Publication, submission publication.Submission) error {
	if p.State != publication.Processing {
		return nil
	}
	return s.Store.UpdateIndexed(ctx, rights.Stream, func() ([]event.Event, error) {
		if claimed, err := s.Rights.Claimed(ctx, p.ID); err != nil || claimed {
			return nil, err
		}
		register, err := s.Rights.Register(ctx, submission.UUIDs()...)
		if err != nil || len(register.Forbidden(p.Publisher, submission.Guarded())) > 0 {
			return nil, err
		}
		return []event.Event{rights.WorksClaimed{Publication: p.ID, Submission: p.Submission}}, nil
	})
}
