package curation

import (
	"context"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

const maxReason = 4000

type withdrawal struct {
	Reason string `json:"reason"`
	Purge  bool   `json:"purge"`
}

// Takedown is what came of withdrawing or restoring a work.
type Takedown struct {
	ID        uuid.UUID     `json:"id"`
	Withdrawn bool          `json:"withdrawn"`
	Purged    bool          `json:"purged"`
	Pages     []uuid.UUID   `json:"pages"`
	Rebaking  []ident.Ident `json:"rebaking"`
}

func (s *Service) putWithdrawal(w http.ResponseWriter, r *http.Request) error {
	body, err := httpkit.Decode[withdrawal](w, r, s.MaxBody)
	if err != nil {
		return err
	}
	return onWork(w, r, func(ctx context.Context, work uuid.UUID) (Takedown, error) {
		return s.Withdraw(ctx, work, body.Reason, body.Purge)
	})
}

func (s *Service) deleteWithdrawal(w http.ResponseWriter, r *http.Request) error {
	return onWork(w, r, s.Restore)
}

func onWork(w http.ResponseWriter, r *http.Request, do func(context.Context, uuid.UUID) (Takedown, error)) error {
	work, err := ident.ParseUUID(httpkit.Var(r, "uuid"))
	if err != nil {
		return fault.New(fault.NotFound, "There is no work %q. This route needs a full uuid, with no version.", httpkit.Var(r, "uuid"))
	}
	done, err := do(r.Context(), work)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, done)
}

// Withdraw takes a work down and, with purge, has its text and files erased.
func (s *Service) Withdraw(ctx context.Context, work uuid.UUID, reason string, purge bool) (Takedown, error) {
	if len(reason) > maxReason {
		return Takedown{}, fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	done, err := s.takedown(ctx, work, s.Archive.ToWithdraw, func(t archive.Takedown) ([]event.Event, error) {
		return archive.Withdraw(t, strings.TrimSpace(reason), purge)
	})
	done.Withdrawn, done.Purged = true, done.Purged || purge
	return done, err
}

// Restore undoes a takedown that did not purge.
func (s *Service) Restore(ctx context.Context, work uuid.UUID) (Takedown, error) {
	return s.takedown(ctx, work, s.Archive.ToRestore, archive.Restore)
}

func (s *Service) takedown(
	ctx context.Context, work uuid.UUID,
	gather func(context.Context, uuid.UUID) (archive.Takedown, error),
	decide func(archive.Takedown) ([]event.Event, error),
) (done Takedown, err error) {
	err = s.Store.UpdateIndexed(commands.Yielding(ctx, &done), archive.Stream, func() ([]event.Event, error) {
		t, err := gather(ctx, work)
		if err != nil {
			return nil, err
		}
		done = Takedown{ID: work, Purged: t.Purged, Pages: httpkit.List(t.Pages), Rebaking: httpkit.List(t.Affected)}
		return decide(t)
	})
	if err == nil {
		s.Store.Settle(ctx)
	}
	return done, err
}
