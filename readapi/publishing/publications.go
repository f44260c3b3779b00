package publishing

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/imagery"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/publications"
	"pressmark/readapi/queries"
	"pressmark/readapi/wire"
)

// upload is a publication with its works' versions: exact once it is in the
// archive, and a forecast before.
type upload struct {
	publications.Publication
	submission publication.Submission
	mapping    map[uuid.UUID]ident.Ident
	order      map[uuid.UUID]int // numbers the works from 1
}

func (s *Server) load(ctx context.Context, p publications.Publication) (upload, error) {
	submission, release, err := s.Numbered(ctx, p)
	u := upload{Publication: p, submission: submission, mapping: map[uuid.UUID]ident.Ident{}, order: map[uuid.UUID]int{}}
	for i, id := range release.Mapping {
		u.mapping[id.UUID], u.order[id.UUID] = id, i+1
	}
	return u, err
}

func (s *Server) uploadInPath(r *http.Request) (upload, error) {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return upload{}, err
	}
	return s.byID(r.Context(), id)
}

func (s *Server) byID(ctx context.Context, id int64) (upload, error) {
	p, err := s.Pending.Get(ctx, id)
	if err != nil {
		return upload{}, err
	}
	return s.load(ctx, p)
}

type status struct {
	Publication any                 `json:"publication"`
	State       publication.State   `json:"state"`
	Outcome     publication.Outcome `json:"outcome,omitempty"`
	Messages    []map[string]any    `json:"messages"`
	*details
}

// details are for those who may see the works.
type details struct {
	Mapping    map[uuid.UUID]ident.Ident `json:"mapping"`
	Books      []ident.Ident             `json:"books"`
	Paths      []string                  `json:"paths"`
	Pages      []string                  `json:"pages"`
	Warnings   []string                  `json:"warnings"`
	Barriers   []publication.Barrier     `json:"accessibility"`
	WaitingFor []string                  `json:"waiting_for,omitempty"`
	Reason     string                    `json:"reason,omitempty"`
	Status     publications.Status       `json:"status"`
	Faults     []publication.Fault       `json:"faults,omitempty"`
	ReleaseAt  *time.Time                `json:"release_at,omitempty"`
	OCR        *imagery.OCR              `json:"ocr,omitempty"`
}

// Describe is the reply to an upload.
func (s *Server) Describe(ctx context.Context, id int64) (any, error) {
	u, err := s.byID(ctx, id)
	if err != nil {
		return nil, err
	}
	return s.statusOf(ctx, u, id)
}

func (s *Server) getPublication(w http.ResponseWriter, r *http.Request) error {
	u, err := s.uploadInPath(r)
	if err != nil {
		return err
	}
	reply, err := s.statusOf(r.Context(), u, strconv.FormatInt(u.ID, 10)) // clients expect a string here
	if err != nil {
		return err
	}
	return httpkit.SendJSON(w, r, reply)
}

// statusOf tells anyone the state and the kinds of problem, but nothing that
// was in the upload unless they may see it.
func (s *Server) statusOf(ctx context.Context, u upload, id any) (status, error) {
	caller := access.CallerOf(ctx)
	standing, err := s.standingOf(ctx, u.Standing(), u.submission)
	if err != nil {
		return status{}, err
	}
	visible := caller.Trusted() || caller.Moderates() || access.Decide(caller, standing).Visible()
	reply := status{Publication: id, State: u.State.InCNX(), Outcome: u.Outcome}
	for _, problem := range slices.Concat(u.submission.Problems, u.Problems) {
		if !visible {
			problem = publication.Problem{Code: problem.Code, Type: problem.Type, Message: "Send the publisher's credential to see this problem."}
		}
		reply.Messages = append(reply.Messages, u.message(problem))
	}
	if !visible {
		return reply, nil
	}
	reply.details = &details{Mapping: u.mapping, Books: []ident.Ident{}, Warnings: httpkit.List(u.submission.Warnings), Reason: u.Reason}
	statuses, err := s.Pending.Statuses(ctx, u.Publication)
	if err != nil {
		return reply, err
	}
	reply.Status, reply.Faults, reply.Barriers = statuses[u.ID], u.Faults(u.submission), httpkit.List(u.submission.Barriers)
	prepared, err := queries.PreparationOf(ctx, s.Archive, u.submission, u.Versions)
	if err != nil {
		return reply, err
	}
	reply.Warnings, reply.OCR = append(slices.Clip(reply.Warnings), prepared.Warnings...), prepared.OCR
	if u.ReleaseAt != nil {
		reply.ReleaseAt = new(u.ReleaseAt.UTC())
	}
	for _, work := range u.submission.Works {
		if work.Kind == content.Book {
			reply.Books = append(reply.Books, u.mapping[work.UUID])
		}
	}
	for _, work := range u.submission.Works {
		if work.Kind != content.Page || len(reply.Books) == 0 {
			path := cmp.Or(work.Home, "/contents/"+u.mapping[work.UUID].String())
			reply.Paths, reply.Pages = append(reply.Paths, path), append(reply.Pages, cmp.Or(wire.PageOf(work), path))
		}
	}
	if u.State != publication.AwaitingAcceptance {
		return reply, nil
	}
	register, err := s.Rights.Register(ctx, u.submission.UUIDs()...)
	waiting := map[string]bool{}
	for _, request := range register.Unaccepted(rights.Requests(u.submission.Works...)) {
		waiting[request.User] = true
	}
	reply.WaitingFor = slices.Sorted(maps.Keys(waiting))
	return reply, err
}

func (u upload) message(p publication.Problem) map[string]any {
	message := map[string]any{
		"code": p.Code, "type": p.Type, "message": p.Message, "publication_id": u.ID,
		"epub_filename": nil, "file": httpkit.OrNull(p.File), "pending_document_id": nil, "pending_ident_hash": nil,
	}
	if id, uploaded := u.mapping[p.Work]; uploaded {
		message["pending_document_id"], message["pending_ident_hash"] = u.order[p.Work], id
	}
	maps.Copy(message, p.Fields)
	return message
}
