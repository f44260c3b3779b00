package publishing

import (
	"context"
	"net/http"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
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
		if err := rights.CheckActsFor(access.CallerOf(r.Context()), user); err != nil {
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
		answers, err := body.answersTo(asked)
		if err == nil {
			err = s.recordAnswers(r.Context(), user, answers)
		}
		if err != nil {
			return err
		}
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

func (body acceptance) answersTo(asked map[uuid.UUID][]rights.Request) (answers []rights.Answer, err error) {
	if body.Documents == nil {
		return nil, fault.New(fault.Invalid, "The body needs a list of 'documents'.")
	}
	for i, document := range body.Documents {
		id, err := ident.Parse(document.ID)
		requests, uploaded := asked[id.UUID]
		if err != nil || !uploaded {
			return nil, fault.New(fault.Invalid, "documents[%d].id: %q is not a document of this publication.", i, document.ID)
		}
		for _, request := range requests {
			if document.Accepted != nil {
				answers = append(answers, rights.Answer{Request: request, Accepted: document.Accepted})
			}
		}
	}
	return answers, nil
}

// Answer gives the caller's answers to all that a pending publication asks of
// them, in one event. A request for which decide returns nil is left as it is.
func (s *Service) Answer(ctx context.Context, id int64, decide func(rights.Request) *bool) error {
	caller := access.CallerOf(ctx)
	p, err := s.load(ctx, id)
	if err != nil {
		return err
	}
	submission, err := s.submission(ctx, p)
	switch {
	case err != nil:
		return err
	case !slices.Contains(submission.People(), caller.User):
		return publication.ErrNoSuch(id)
	case p.State.Final():
		return fault.New(fault.Conflict, "Publication %d waits for no answer: its state is %q.", id, p.State)
	}
	var answers []rights.Answer
	for _, request := range rights.Requests(submission.Works...) {
		if accepted := decide(request); request.User == caller.User && accepted != nil {
			answers = append(answers, rights.Answer{Request: request, Accepted: accepted})
		}
	}
	return s.recordAnswers(ctx, caller.User, answers)
}

func (s *Service) recordAnswers(ctx context.Context, user string, answers []rights.Answer) error {
	events, err := rights.Record(access.CallerOf(ctx), answers)
	if err == nil {
		err = s.Store.Add(ctx, rights.Stream, events...)
	}
	if err == nil {
		s.Follow(ctx, user)
	}
	return err
}
