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
	"pressmark/internal/httpkit"
)

const maxReason = 4000

type withdrawal struct {
	Reason string `json:"reason"`
	Purge  bool   `json:"purge"`
}

type takedownReply struct {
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
	if len(body.Reason) > maxReason {
		return fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	reply, err := s.takedown(r, s.Archive.ToWithdraw, func(t archive.Takedown) ([]event.Event, error) {
		return archive.Withdraw(t, strings.TrimSpace(body.Reason), body.Purge)
	})
	if err != nil {
		return err
	}
	reply.Withdrawn, reply.Purged = true, reply.Purged || body.Purge
	return httpkit.Reply(w, http.StatusOK, reply)
}

func (s *Service) deleteWithdrawal(w http.ResponseWriter, r *http.Request) error {
	reply, err := s.takedown(r, s.Archive.ToRestore, archive.Restore)
	if err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, reply)
}

func (s *Service) takedown(
	r *http.Request,
	gather func(context.Context, uuid.UUID) (archive.Takedown, error),
	decide func(archive.Takedown) ([]event.Event, error),
) (takedownReply, error) {
	id, err := ident.ParseUUID(httpkit.Var(r, "uuid"))
	if err != nil {
		return takedownReply{}, fault.New(fault.NotFound, "There is no work %q. This route needs a full uuid, with no version.", httpkit.Var(r, "uuid"))
	}
	var reply takedownReply
	err = s.Store.UpdateIndexed(commands.Yielding(r.Context(), &reply), archive.Stream, func() ([]event.Event, error) {
		t, err := gather(r.Context(), id)
		if err != nil {
			return nil, err
		}
		reply = takedownReply{ID: id, Purged: t.Purged, Pages: httpkit.List(t.Pages), Rebaking: httpkit.List(t.Affected)}
		return decide(t)
	})
	if err != nil {
		return takedownReply{}, err
	}
	s.Store.Settle(r.Context())
	return reply, nil
}
