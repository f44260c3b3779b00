package curation

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

const maxReason = 4000

// Takedown is the result of Withdraw and Restore.
type Takedown struct {
	ID        uuid.UUID     `json:"id"`
	Withdrawn bool          `json:"withdrawn"`
	Purged    bool          `json:"purged"`
	Pages     []uuid.UUID   `json:"pages"`
	Rebaking  []ident.Ident `json:"rebaking"`
}

// Withdraw takes a work down.
type Withdraw struct {
	Caller access.Caller `json:"-"`
	Work   uuid.UUID     `json:"-"`
	Reason string        `json:"reason"`
	Purge  bool          `json:"purge"` // erase its text and files too
}

// Run needs a moderator.
func (cmd Withdraw) Run(ctx context.Context, s *Service) (Takedown, error) {
	if len(cmd.Reason) > maxReason {
		return Takedown{}, fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	done, err := s.takedown(ctx, cmd.Caller, cmd.Work, s.Archive.ToWithdraw, func(t archive.Takedown) ([]event.Event, error) {
		return archive.Withdraw(t, strings.TrimSpace(cmd.Reason), cmd.Purge)
	})
	done.Withdrawn, done.Purged = true, done.Purged || cmd.Purge
	return done, err
}

// Restore undoes a takedown that did not purge.
type Restore struct {
	Caller access.Caller
	Work   uuid.UUID
}

// Run needs a moderator.
func (cmd Restore) Run(ctx context.Context, s *Service) (Takedown, error) {
	return s.takedown(ctx, cmd.Caller, cmd.Work, s.Archive.ToRestore, archive.Restore)
}

func (s *Service) takedown(
	ctx context.Context, caller access.Caller, work uuid.UUID,
	gather func(context.Context, uuid.UUID) (archive.Takedown, error),
	decide func(archive.Takedown) ([]event.Event, error),
) (Takedown, error) {
	ctx, err := commands.Authorize(ctx, caller, access.Moderating...)
	if err != nil {
		return Takedown{}, err
	}
	done, err := commands.UpdateWithResult(ctx, s.Store, archive.Stream, func() ([]event.Event, Takedown, error) {
		t, err := gather(ctx, work)
		if err != nil {
			return nil, Takedown{}, err
		}
		events, err := decide(t)
		return events, Takedown{ID: work, Purged: t.Purged, Pages: append([]uuid.UUID{}, t.Pages...), Rebaking: append([]ident.Ident{}, t.Affected...)}, err
	})
	if err == nil {
		s.Store.Settle(ctx)
	}
	return done, err
}
