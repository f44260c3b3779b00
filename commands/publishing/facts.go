package publishing

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/archive"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
)

// gather reads the facts that the next step of p depends on. It writes nothing.
func (s *Service) gather(ctx context.Context, p publication.Publication) (f publication.Facts, err error) {
	publisher, err := s.Accounts.Account(ctx, p.Publisher)
	if err != nil {
		return f, err
	}
	if judgment, decided := p.Judgment(); decided && len(publisher.Judge(judgment)) > 0 {
		return f, nil
	}
	switch {
	case p.Archived || p.Redacted:
	case p.State == publication.Publishing:
		if err = s.Store.CatchUp(ctx, publication.Model); err == nil {
			f.Older, err = s.Publications.Earlier(ctx, p.ID)
		}
	case p.State.Final():
		var situation publication.Situation
		situation, err = s.situation(ctx, p.ID)
		f.Forget = situation.Forget
	default:
		f, err = s.workFacts(ctx, p)
	}
	f.Judged, f.Vetted, f.PublisherErased, f.ModerateAll, f.Now = true, publisher.Vetted, publisher.Erased, s.ModerateAll, commands.Now()
	return f, err
}

func (s *Service) situation(ctx context.Context, id int64) (publication.Situation, error) {
	if err := s.Store.CatchUp(ctx, publication.Model); err != nil {
		return publication.Situation{}, err
	}
	return s.Backlog.Situation(ctx, id)
}

func (s *Service) workFacts(ctx context.Context, p publication.Publication) (f publication.Facts, err error) {
	submission, err := s.submission(ctx, p)
	if err != nil {
		return f, err
	}
	situation, err := s.situation(ctx, p.ID)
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
	f.Revises, f.Newer, f.SupersededBy = len(heads) > 0, situation.Newer, supersededBy(submission, situation, heads)
	return f, err
}

func supersededBy(submission publication.Submission, situation publication.Situation, heads map[uuid.UUID]archive.Head) int64 {
	return submission.SupersededBy(situation.Overtaken, func(work uuid.UUID) string { return heads[work].Fingerprint })
}

// rightsFacts reads Claimed first: if it holds, the register already reflects the claim.
func (s *Service) rightsFacts(ctx context.Context, p publication.Publication, submission publication.Submission) (f publication.Facts, err error) {
	if f.Claimed, err = s.Rights.Claimed(ctx, p.ID); err != nil {
		return f, err
	}
	register, err := s.Rights.Register(ctx, submission.UUIDs()...)
	if err != nil {
		return f, err
	}
	f.Forbidden = register.Forbidden(p.Publisher, submission.Guarded())
	f.Mislicensed = register.Mislicensed(submission.Works)
	unaccepted := register.Unaccepted(rights.Requests(submission.Works...))
	f.Accepted = len(unaccepted) == 0
	if f.Claimed {
		f.Erased, err = s.erasedAmong(ctx, unaccepted)
	}
	return f, err
}

func (s *Service) erasedAmong(ctx context.Context, requests []rights.Request) (erased []string, err error) {
	var users []string
	for _, request := range requests {
		if slices.Contains(users, request.User) {
			continue
		}
		users = append(users, request.User)
		person, err := s.Accounts.Account(ctx, request.User)
		if err != nil {
			return nil, err
		}
		if person.Erased {
			erased = append(erased, request.User)
		}
	}
	return erased, nil
}
