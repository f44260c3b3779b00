package publishing

import (
	"context"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
)

type acceptance struct {
	Documents []struct {
		ID       string `json:"id"`
		Accepted *bool  `json:"is_accepted"`
	} `json:"documents"`
}

func (s *Service) postAnswers(topic rights.Topic) httpkit.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		user := httpkit.Var(r, "uid")
		if err := rights.CheckActsFor(httpkit.CallerOf(r.Context()), user); err != nil {
			return err
		}
		id, err := httpkit.ID(r, "publication")
		if err != nil {
			return err
		}
		asked, err := s.askedOf(r.Context(), id, user, topic)
		if err != nil {
			return err
		}
		body, err := httpkit.Decode[acceptance](w, r, s.Limits.Body)
		if err != nil {
			return err
		}
		if err := s.answer(r.Context(), asked, body); err != nil {
			return err
		}
		s.Follow(r.Context(), user)
		return httpkit.Redirect{Status: http.StatusFound, Location: s.Site.URL(r, r.URL.EscapedPath())}
	}
}

// askedOf lists a user's requests for each work of a publication. A refused
// upload asks nothing: it may name ids that are not its publisher's.
func (s *Service) askedOf(ctx context.Context, id int64, user string, topic rights.Topic) (map[uuid.UUID][]rights.Request, error) {
	p, err := s.load(ctx, id)
	if err != nil {
		return nil, err
	}
	submission, err := s.submission(ctx, p)
	asked := map[uuid.UUID][]rights.Request{}
	for _, work := range submission.Works {
		asked[work.UUID] = nil
		if p.State != publication.Refused {
			asked[work.UUID] = rights.AskedOf(rights.Requests(work), user, topic)
		}
	}
	return asked, err
}

func (s *Service) answer(ctx context.Context, asked map[uuid.UUID][]rights.Request, body acceptance) error {
	if body.Documents == nil {
		return fault.New(fault.Invalid, "The body needs a list of 'documents'.")
	}
	var answers []rights.Answer
	for i, document := range body.Documents {
		id, err := ident.Parse(document.ID)
		requests, uploaded := asked[id.UUID]
		if err != nil || !uploaded {
			return fault.New(fault.Invalid, "documents[%d].id: %q is not a document of this publication.", i, document.ID)
		}
		for _, request := range requests {
			if document.Accepted != nil {
				answers = append(answers, rights.Answer{Request: request, Accepted: document.Accepted})
			}
		}
	}
	events, err := rights.Record(httpkit.CallerOf(ctx), answers)
	if err != nil {
		return err
	}
	return s.Store.Add(ctx, rights.Stream, events...)
}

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
