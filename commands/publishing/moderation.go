package publishing

import (
	"context"
	"strings"

	"pressmark/commands"
	"pressmark/domain/access"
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
}

// Run needs a moderator. It also advances the publisher's other uploads.
func (cmd Moderate) Run(ctx context.Context, s *Service) error {
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Moderating...)
	if err != nil {
		return err
	}
	if len(cmd.Reason) > maxReason {
		return fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	p, err := aggregate.Update(ctx, s.Store, publication.Stream(cmd.Publication), func(p publication.Publication) ([]event.Event, error) {
		if p.ID == 0 {
			return nil, publication.ErrNoSuch(cmd.Publication)
		}
		return p.Moderate(cmd.Approve, strings.TrimSpace(cmd.Reason))
	})
	if err != nil {
		return err
	}
	s.leaveToJob(s.Advance(ctx, p.ID))
	s.Follow(ctx, p.Publisher)
	return nil
}
