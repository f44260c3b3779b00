package curation

import (
	"context"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
)

// SetAccess opens or restricts a published work, with its own pages or its further files.
type SetAccess struct {
	Caller access.Caller `json:"-"`
	Work   uuid.UUID     `json:"-"`
	Access access.Level  `json:"access"`
}

// AccessSet is the result of SetAccess.
type AccessSet struct {
	ID     uuid.UUID    `json:"id"`
	Access access.Level `json:"access"`
	Parts  []uuid.UUID  `json:"parts"`
}

// Run needs a moderator, or someone who may publish a work that is not withdrawn.
func (cmd SetAccess) Run(ctx context.Context, s *Service) (AccessSet, error) {
	ctx, err := commands.Authorize(ctx, cmd.Caller)
	if err == nil {
		err = cmd.check(ctx, s)
	}
	if err != nil {
		return AccessSet{}, err
	}
	done, err := commands.UpdateWithResult(ctx, s.Store, archive.Stream, func() ([]event.Event, AccessSet, error) {
		x, err := s.Works.ToChangeAccess(ctx, cmd.Work, cmd.Access)
		switch {
		case err != nil:
			return nil, AccessSet{}, err
		case len(x.Family) == 0:
			return nil, AccessSet{}, fault.New(fault.NotFound, "The work %s is not published yet. Its first upload sets its access.", cmd.Work)
		case x.Family[0].Standing.Withdrawn && !cmd.Caller.Moderates():
			return nil, AccessSet{}, access.Gone.Refusal("work")
		}
		events, err := archive.ChangeAccess(x, cmd.Access)
		return events, AccessSet{ID: cmd.Work, Access: cmd.Access, Parts: x.Family[1:].UUIDs()}, err
	})
	if err == nil {
		err = s.confirm(ctx)
	}
	return done, err
}

func (cmd SetAccess) check(ctx context.Context, s *Service) error {
	// A moderator needs no permission, so the model of rights cannot hold up their restriction.
	if !cmd.Caller.Moderates() {
		if err := s.Store.CatchUp(ctx, rights.Stream); err != nil {
			return err
		}
	}
	register, err := s.Rights.Register(ctx, cmd.Work)
	if err == nil {
		err = register.CheckManages(cmd.Caller, cmd.Work)
	}
	if err == nil && cmd.Access != access.Open && cmd.Access != access.Restricted {
		err = fault.New(fault.Invalid, "The 'access' must be open or restricted, not %.40q.", cmd.Access)
	}
	return err
}
