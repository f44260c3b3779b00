package publishing

import (
	"context"
	"strings"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
)

const maxReason = 4000

// Moderate approves or rejects a publication, which also vets its publisher or ends their vetting.
type Moderate struct {
	Caller      access.Caller
	Publication int64
	Approve     bool
	Reason      string
	// Alone approves without vetting the publisher.
	Alone bool
	// Changes sends the upload back, in place of rejecting it. That leaves the vetting alone too.
	Changes bool
}

// Run needs a moderator. If it vets the publisher, their other uploads follow.
func (cmd Moderate) Run(ctx context.Context, s *Service) error {
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Moderating...)
	if err != nil {
		return err
	}
	p, err := s.decide(ctx, cmd.Publication, cmd.decide)
	if err != nil {
		return err
	}
	if s.settle(ctx, p.ID); !cmd.Approve || cmd.Alone {
		return nil
	}
	if p.Alone { // approved before, but without vetting
		err = s.Accounts.Judge(ctx, p.Publisher, account.Judged{Vetted: true, Publication: p.ID})
	}
	s.Follow(ctx, p.Publisher)
	return err
}

func (cmd Moderate) decide(p publication.Publication) ([]event.Event, error) {
	switch reason := strings.TrimSpace(cmd.Reason); {
	case len(cmd.Reason) > maxReason:
		return nil, fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	case cmd.Approve && cmd.Changes:
		return nil, fault.New(fault.Invalid, "An upload cannot be both approved and sent back for changes.")
	case cmd.Approve:
		return p.Approve(cmd.Alone)
	case cmd.Changes:
		return p.RequestChanges(reason)
	default:
		return p.Reject(reason)
	}
}

// decide records a person's decision on a publication, and takes the steps that follow from it.
func (s *Service) decide(ctx context.Context, id int64, decide func(publication.Publication) ([]event.Event, error)) (publication.Publication, error) {
	p, err := aggregate.Update(ctx, s.Store, publication.Stream(id), func(p publication.Publication) ([]event.Event, error) {
		if p.ID == 0 {
			return nil, publication.ErrNoSuch(id)
		}
		return decide(p)
	})
	if err == nil {
		s.leaveToJob(s.Advance(ctx, id))
	}
	return p, err
}

// Trust sets whether a user's new works skip moderation, those that wait included.
type Trust struct {
	Caller  access.Caller
	User    string
	Trusted bool
}

// Run needs a moderator.
func (cmd Trust) Run(ctx context.Context, s *Service) error {
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Moderating...)
	if err != nil {
		return err
	}
	if _, err := s.Accounts.User(ctx, cmd.User); err != nil {
		return err
	}
	if err := s.Accounts.Judge(ctx, cmd.User, account.Judged{Vetted: cmd.Trusted}); err != nil {
		return err
	}
	s.Follow(ctx, cmd.User)
	return nil
}
