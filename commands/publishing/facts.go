package publishing

import (
	"context"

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
