package publishing

import (
	"context"
	"net/http"
	"strings"

	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
)

type moderation struct {
	Accepted any    `json:"is_accepted"`
	Reason   string `json:"reason"`
}

const maxReason = 4000

func (s *Service) postModeration(w http.ResponseWriter, r *http.Request) error {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return err
	}
	if _, err := s.load(r.Context(), id); err != nil {
		return err
	}
	body, err := httpkit.Decode[moderation](w, r, s.Limits.Body)
	accepted, valid := body.Accepted.(bool)
	switch {
	case err != nil:
		return fault.New(fault.KindOf(err), "Missing or invalid 'is_accepted' value. %w", err)
	case !valid:
		return fault.New(fault.Invalid, "Missing or invalid 'is_accepted' value.")
	}
	if err := s.Moderate(r.Context(), id, accepted, body.Reason); err != nil {
		return err
	}
	w.WriteHeader(http.StatusAccepted)
	return nil
}

// Moderate approves or rejects a publication, for a caller who is known to be a moderator.
func (s *Service) Moderate(ctx context.Context, id int64, accepted bool, reason string) error {
	if len(reason) > maxReason {
		return fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	p, err := aggregate.Update(ctx, s.Store, publication.Stream(id), func(p publication.Publication) ([]event.Event, error) {
		if p.ID == 0 {
			return nil, publication.ErrNoSuch(id)
		}
		return p.Moderate(accepted, strings.TrimSpace(reason))
	})
	if err != nil {
		return err
	}
	s.advanceOrLeave(ctx, id)
	s.Follow(ctx, p.Publisher)
	return nil
}
