package rights

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
)

// Archive is the index of published works.
type Archive interface {
	Family(ctx context.Context, work uuid.UUID) (archive.Family, error)
}

func (cmd ChangeList) onlyAsModerator(register rights.Register) bool {
	return cmd.Caller.Moderates() && !cmd.Caller.Trusted() && !register.MayPublish(cmd.Caller.User, cmd.Work)
}

// decideColleagues adds only users who can log in, and leaves at least one.
// Whoever is removed also loses the parts that they were the first to upload.
func (cmd ChangeList) decideColleagues(ctx context.Context, s *Service, register rights.Register) ([]event.Event, error) {
	if _, known := register[cmd.Work]; !known && !cmd.Caller.In(publishers...) {
		return nil, fault.New(fault.Forbidden, "No work that you may manage has the id %s.", cmd.Work)
	}
	if err := register.CheckManages(cmd.Caller, cmd.Work); err != nil {
		return nil, err
	}
	if cmd.Remove {
		return cmd.removeColleagues(ctx, s, register[cmd.Work])
	}
	for _, user := range cmd.users() {
		if err := s.checkActive(ctx, user); err != nil {
			return nil, err
		}
	}
	added := slices.DeleteFunc(cmd.users(), func(user string) bool { return slices.Contains(register[cmd.Work].Publishers, user) })
	if len(added) == 0 {
		return nil, nil
	}
	return []event.Event{rights.PermissionsGranted{Work: cmd.Work, Users: added}}, nil
}

func (s *Service) checkActive(ctx context.Context, user string) error {
	account, err := s.Accounts.Account(ctx, user)
	if err != nil {
		return err
	}
	if account.Erased {
		return fault.New(fault.Invalid, "The user “%s” was erased, and can publish nothing.", user)
	}
	if err = s.Accounts.CheckExists(ctx, user); fault.Is(err, fault.Invalid) {
		return fault.New(fault.Invalid, "Nobody here has the username “%s”. Check its spelling, or ask an administrator to invite them.", user)
	}
	return err
}

func (cmd ChangeList) removeColleagues(ctx context.Context, s *Service, work rights.Work) (events []event.Event, err error) {
	for _, user := range cmd.users() {
		if slices.Contains(work.Inherited, user) {
			return nil, fault.New(fault.Conflict, "“%s” may publish the book or title that this is a part of. Remove them there.", user)
		}
	}
	if err := cmd.checkNotLast(ctx, s, work); err != nil {
		return nil, err
	}
	family, register, err := s.family(ctx, cmd.Work)
	if len(family) == 0 {
		family, register = archive.Family{{UUID: cmd.Work}}, rights.Register{cmd.Work: work}
	}
	for _, id := range family.UUIDs() {
		holders := slices.DeleteFunc(cmd.users(), func(user string) bool { return !slices.Contains(register[id].Publishers, user) })
		if len(holders) > 0 {
			events = append(events, rights.PermissionsRevoked{Work: id, Users: holders})
		}
	}
	return events, err
}

func (cmd ChangeList) checkNotLast(ctx context.Context, s *Service, work rights.Work) error {
	var last string
	for _, user := range slices.Concat(work.Publishers, work.Inherited) {
		switch err := s.checkActive(ctx, user); {
		case fault.Is(err, fault.Invalid):
		case err != nil || !slices.Contains(cmd.users(), user):
			return err
		default:
			last = user
		}
	}
	if last == "" {
		return nil
	}
	return fault.New(fault.Conflict, "Without “%s”, nobody could publish this work. Add someone else first.", last)
}

// family finds a published work and its parts, with the rights in them.
func (s *Service) family(ctx context.Context, work uuid.UUID) (archive.Family, rights.Register, error) {
	if s.Archive == nil {
		return nil, nil, nil
	}
	family, err := s.Archive.Family(ctx, work)
	if err != nil || len(family) == 0 {
		return nil, nil, err
	}
	register, err := s.Index.Register(ctx, family.UUIDs()...)
	return family, register, err
}

// updatePeople lets the users read a restricted work as far as they may now publish it. It decides
// from the permissions as they stand, so repeating the request finishes one that was interrupted.
func (s *Service) updatePeople(ctx context.Context, work uuid.UUID, users []string) error {
	err := s.Store.UpdateIndexed(ctx, archive.Stream, func() (events []event.Event, err error) {
		if err := s.Store.CatchUp(ctx, rights.Stream); err != nil {
			return nil, err
		}
		family, register, err := s.family(ctx, work)
		for _, user := range slices.Compact(slices.Sorted(slices.Values(users))) {
			events = append(events, family.FollowPermission(user, func(id uuid.UUID) bool { return register.MayPublish(user, id) })...)
		}
		return events, err
	})
	if err != nil {
		return err
	}
	return s.Store.Confirm(ctx, archive.Stream)
}
