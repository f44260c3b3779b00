package publishing

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/publication"
	"pressmark/internal/http/httpkit"
	"pressmark/readapi/queries"
)

const worksPerReply = 1000

func (s *Server) management() queries.Management {
	return queries.Management{Archive: s.Archive, Rights: s.Rights}
}

func (s *Server) getWorks(w http.ResponseWriter, r *http.Request) error {
	window, err := httpkit.WindowOf(r, worksPerReply, worksPerReply)
	if err != nil {
		return err
	}
	works, err := s.management().WorksOf(r.Context(), access.CallerOf(r.Context()).User, window.Offset, window.Limit)
	return httpkit.ReplyUnless(err, w, http.StatusOK, works)
}

func (s *Server) getWork(w http.ResponseWriter, r *http.Request) error {
	work, err := s.management().Work(r.Context(), access.CallerOf(r.Context()), httpkit.Var(r, "uuid"))
	return httpkit.ReplyUnless(err, w, http.StatusOK, work)
}

// standingOf makes a published upload restricted if one of its works is now closed to the caller.
func (s *Server) standingOf(ctx context.Context, standing access.Standing, submission publication.Submission) (access.Standing, error) {
	if standing.Pending {
		return standing, nil
	}
	var ids []uuid.UUID
	for _, work := range submission.Principal() {
		ids = append(ids, work.UUID)
	}
	works, err := s.Archive.Works(ctx, ids)
	standing.Level = access.Open
	for _, work := range works {
		if !access.Decide(access.CallerOf(ctx), access.Standing{Level: work.Standing.Level, People: work.Standing.People}).Visible() {
			standing.Level = work.Standing.Level
		}
	}
	return standing, err
}
