package curation

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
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
	// These are set for one version. Versions lists it with those of its pages that went along.
	Version  ident.Version `json:"version,omitzero"`
	Versions []ident.Ident `json:"versions,omitempty"`
}

// Withdraw takes a work down, or corrects the reason why it is.
type Withdraw struct {
	Caller  access.Caller `json:"-"`
	Work    uuid.UUID     `json:"-"`
	Version ident.Version `json:"-"` // zero for the whole work
	Reason  string        `json:"reason"`
	Purge   bool          `json:"purge"` // erase its text and files too
}

// Run needs a moderator.
func (cmd Withdraw) Run(ctx context.Context, s *Service) (Takedown, error) {
	if len(cmd.Reason) > maxReason {
		return Takedown{}, fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	done, err := s.takedown(ctx, cmd.Caller, cmd.Reach, func(t archive.Takedown) ([]event.Event, error) {
		return archive.Withdraw(t, strings.TrimSpace(cmd.Reason), cmd.Purge)
	})
	done.Withdrawn, done.Purged = true, done.Purged || cmd.Purge
	return done, err
}

// Reach finds what the withdrawal would take down, and changes nothing.
func (cmd Withdraw) Reach(ctx context.Context, s *Service) (archive.Takedown, error) {
	if cmd.Version.IsZero() {
		return s.Archive.ToWithdraw(ctx, cmd.Work)
	}
	return s.Works.ToWithdrawVersion(ctx, ident.Ident{UUID: cmd.Work, Version: cmd.Version})
}

// Restore undoes a takedown that did not purge.
type Restore struct {
	Caller  access.Caller
	Work    uuid.UUID
	Version ident.Version // zero for the whole work
}

// Run needs a moderator.
func (cmd Restore) Run(ctx context.Context, s *Service) (Takedown, error) {
	return s.takedown(ctx, cmd.Caller, cmd.reach, archive.Restore)
}

func (cmd Restore) reach(ctx context.Context, s *Service) (archive.Takedown, error) {
	if cmd.Version.IsZero() {
		return s.Archive.ToRestore(ctx, cmd.Work)
	}
	return s.Works.ToRestoreVersion(ctx, ident.Ident{UUID: cmd.Work, Version: cmd.Version})
}

func (s *Service) takedown(
	ctx context.Context, caller access.Caller,
	gather func(context.Context, *Service) (archive.Takedown, error),
	decide func(archive.Takedown) ([]event.Event, error),
) (Takedown, error) {
	ctx, err := commands.Authorize(ctx, caller, access.Moderating...)
	if err != nil {
		return Takedown{}, err
	}
	var fallsBack []content.Kind // of a work whose other version must be loaded
	done, err := commands.UpdateWithResult(ctx, s.Store, archive.Stream, func() ([]event.Event, Takedown, error) {
		t, err := gather(ctx, s)
		if err != nil {
			return nil, Takedown{}, err
		}
		done := Takedown{ID: t.Work, Purged: t.Purged, Pages: append([]uuid.UUID{}, t.Pages...), Rebaking: append([]ident.Ident{}, t.Affected...)}
		if done.Version = t.Version; !t.Version.IsZero() {
			done.Versions, fallsBack = t.Versions(), []content.Kind{t.Kind}
		}
		events, err := decide(t)
		return events, done, err
	})
	if err == nil {
		err = s.confirm(ctx, fallsBack...)
	}
	return done, err
}

// confirm returns once a change to who sees a work is in effect.
func (s *Service) confirm(ctx context.Context, reloaded ...content.Kind) error {
	err := s.Store.Confirm(ctx, archive.Stream)
	if err == nil {
		s.Store.Settle(ctx, archive.Models(reloaded...)...)
	}
	return err
}
