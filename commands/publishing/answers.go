package publishing

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
)

// AnswerDocuments accepts or declines, for each listed document of a
// publication, all that it asks of a user on one topic. It is the CNX API's form.
type AnswerDocuments struct {
	Caller      access.Caller
	Publication int64
	User        string
	Topic       rights.Topic
	Documents   []DocumentAnswer
}

// DocumentAnswer leaves the earlier answer as it is if Accepted is nil.
type DocumentAnswer struct {
	ID       string `json:"id"`
	Accepted *bool  `json:"is_accepted"`
}

// Run needs the user, or a trusted key.
func (cmd AnswerDocuments) Run(ctx context.Context, s *Service) error {
	if err := rights.CheckActsFor(cmd.Caller, cmd.User); err != nil {
		return err
	}
	p, submission, err := s.loadSubmission(ctx, cmd.Publication)
	if err != nil {
		return err
	}
	works := map[uuid.UUID]content.Work{}
	for _, work := range submission.Works {
		works[work.UUID] = work
	}
	var answers []rights.Answer
	for i, document := range cmd.Documents {
		id, err := ident.Parse(document.ID)
		work, uploaded := works[id.UUID]
		if err != nil || !uploaded {
			return fault.New(fault.Invalid, "documents[%d].id: %q is not a document of this publication.", i, document.ID)
		}
		if document.Accepted == nil || p.State == publication.Refused { // a refused upload may name ids that are not its publisher's
			continue
		}
		for _, request := range rights.AskedOf(rights.Requests(work), cmd.User, cmd.Topic) {
			answers = append(answers, rights.Answer{Request: request, Accepted: document.Accepted})
		}
	}
	return s.recordAnswers(ctx, cmd.Caller, p.ID, cmd.User, answers)
}

// Answer accepts or declines single requests that a pending publication makes of the caller.
type Answer struct {
	Caller      access.Caller
	Publication int64
	Accepted    map[rights.Request]bool
}

// Run records all the answers in one event.
func (cmd Answer) Run(ctx context.Context, s *Service) error {
	p, submission, err := s.loadSubmission(ctx, cmd.Publication)
	switch {
	case err != nil:
		return err
	case !slices.Contains(submission.People(), cmd.Caller.User):
		return publication.ErrNoSuch(p.ID)
	case p.State.Final():
		return fault.New(fault.Conflict, "Publication %d waits for no answer: its state is %q.", p.ID, p.State)
	}
	var answers []rights.Answer
	for _, request := range rights.Requests(submission.Works...) {
		if accepted, answered := cmd.Accepted[request]; answered && request.User == cmd.Caller.User {
			answers = append(answers, rights.Answer{Request: request, Accepted: &accepted})
		}
	}
	return s.recordAnswers(ctx, cmd.Caller, p.ID, cmd.Caller.User, answers)
}

func (s *Service) loadSubmission(ctx context.Context, id int64) (p publication.Publication, submission publication.Submission, err error) {
	if p, err = s.load(ctx, id); err == nil {
		submission, err = s.submission(ctx, p)
	}
	return p, submission, err
}

func (s *Service) recordAnswers(ctx context.Context, caller access.Caller, id int64, user string, answers []rights.Answer) error {
	ctx, anonymous := commands.Authorize(ctx, caller)
	events, err := rights.Record(caller, answers)
	if err = cmp.Or(anonymous, err); err == nil {
		err = s.Store.Add(ctx, rights.Stream, events...)
	}
	if err == nil {
		s.leaveToJob(s.Advance(ctx, id))
		s.Follow(ctx, user)
		s.settle(ctx, id) // which Follow no longer finds among the pending
	}
	return err
}
