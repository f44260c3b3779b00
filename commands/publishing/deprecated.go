package publishing

import (
	"context"

	"pressmark/domain/access"
	"pressmark/domain/rights"
)

// Deprecated: run a [Moderate].
func (s *Service) Moderate(ctx context.Context, id int64, accepted bool, reason string) error {
	return Moderate{Caller: access.CallerOf(ctx), Publication: id, Approve: accepted, Reason: reason}.Run(ctx, s)
}

// Deprecated: run an [Answer].
func (s *Service) Answer(ctx context.Context, id int64, decide func(rights.Request) *bool) error {
	_, submission, err := s.loadSubmission(ctx, id)
	if err != nil {
		return err
	}
	cmd := Answer{access.CallerOf(ctx), id, map[rights.Request]bool{}}
	for _, request := range rights.Requests(submission.Works...) {
		if accepted := decide(request); accepted != nil {
			cmd.Accepted[request] = *accepted
		}
	}
	return cmd.Run(ctx, s)
}
