package publishing

import (
	"context"
	"time"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
)

// Cancel ends an upload that waits, and erases it.
type Cancel struct {
	Caller      access.Caller
	Publication int64
}

// Run needs the publisher, or a trusted key.
func (cmd Cancel) Run(ctx context.Context, s *Service) error {
	return s.decideAsPublisher(ctx, cmd.Caller, cmd.Publication, publication.Publication.Cancel)
}

// Schedule moves the release of an upload that waits. A zero time lifts its embargo.
type Schedule struct {
	Caller      access.Caller
	Publication int64
	At          time.Time
}

// Run needs the publisher, or a trusted key.
func (cmd Schedule) Run(ctx context.Context, s *Service) error {
	return s.decideAsPublisher(ctx, cmd.Caller, cmd.Publication, func(p publication.Publication) ([]event.Event, error) { return p.Schedule(cmd.At) })
}

func (s *Service) decideAsPublisher(ctx context.Context, caller access.Caller, id int64, decide func(publication.Publication) ([]event.Event, error)) error {
	ctx, err := commands.Authorize(ctx, caller)
	if err != nil {
		return err
	}
	_, err = s.decide(ctx, id, func(p publication.Publication) ([]event.Event, error) {
		if !caller.ActsFor(p.Publisher) {
			return nil, fault.New(fault.Forbidden, "Only the person who uploaded publication %d may cancel it or change its release date.", id)
		}
		return decide(p)
	})
	if err == nil {
		s.settle(ctx, id)
	}
	return err
}
