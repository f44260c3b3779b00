package publishing

import (
	"context"
	"slices"

	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
)

// Answer gives the caller's answers to all that a pending publication asks of
// them, in one event. A request for which decide returns nil is left as it is.
func (s *Service) Answer(ctx context.Context, id int64, decide func(rights.Request) *bool) error {
	caller := httpkit.CallerOf(ctx)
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
	events, err := rights.Record(caller, answers)
	if err == nil {
		err = s.Store.Add(ctx, rights.Stream, events...)
	}
	if err == nil {
		s.Follow(ctx, caller.User)
	}
	return err
}
