package workspace

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

const acceptancePath = "/users/role-acceptance/"

// openRequest is an upload that waits for the caller.
type openRequest struct {
	ID               int64
	Title, Publisher string
	Badge            badge
}

// openRequests is one page of the uploads that wait for the caller.
type openRequests struct {
	Items []openRequest
	Pager *layout.Pager
}

// Any reports whether there is something to show, on this page or another.
func (o openRequests) Any() bool { return len(o.Items) > 0 || o.Pager.Next()+o.Pager.Previous() != "" }

func (ws *Pages) openRequests(r *http.Request, pager *layout.Pager) (waiting openRequests, err error) {
	user, people := access.CallerOf(r.Context()).User, ws.nameCache(r)
	offset, limit := pager.Window()
	asking, err := ws.Works.Pending.ToAnswer(r.Context(), user, offset, limit)
	for _, p := range layout.Cut(pager, asking) {
		u, err := ws.loadUpload(r.Context(), p)
		if err != nil {
			return waiting, err
		}
		if open := u.unaccepted(user); len(open) > 0 {
			waiting.Items = append(waiting.Items, openRequest{u.ID, u.Submission.Title(), people.Of(u.Publisher), u.answerTo(open)})
		}
	}
	waiting.Pager = pager
	return waiting, err
}

func (ws *Pages) showRequests(r *http.Request, _ *form) (string, any, error) {
	waiting, err := ws.openRequests(r, pagerAt(acceptancePath, r, uploadsPerPage))
	return "Licences and roles", waiting, err
}

// uploadToAccept finds a publication by its number, or by the id of a work that it uploads.
func (ws *Pages) uploadToAccept(r *http.Request) (*upload, error) {
	named := httpkit.Var(r, "ident")
	if id, err := strconv.ParseInt(named, 10, 64); err == nil {
		return ws.visibleUpload(r, id)
	}
	if work, err := ident.Parse(named); err == nil {
		held, err := ws.Works.Pending.Holding(r.Context(), work.UUID)
		if err != nil {
			return nil, err
		}
		for _, p := range held {
			if slices.Contains(p.People, access.CallerOf(r.Context()).User) {
				return ws.loadUpload(r.Context(), p)
			}
		}
	}
	return nil, fault.New(fault.NotFound, "No upload of %.80q waits for your answer.", named)
}

// question is one licence or role, in all the works that it is asked for.
type question struct {
	Key      string
	Role     content.Role
	License  content.License
	Titles   []string
	Badge    badge
	requests []rights.Request
}

func (u *upload) questions(user string) (questions []*question) {
	works := map[uuid.UUID]content.Metadata{}
	for _, work := range u.Submission.Works {
		works[work.UUID] = work.Metadata
	}
	for _, request := range u.askedOf(user) {
		work := works[request.Work]
		key := cmp.Or(string(request.Role), work.License.URL, work.License.Code)
		i := slices.IndexFunc(questions, func(q *question) bool { return q.Key == key })
		if i < 0 {
			i, questions = len(questions), append(questions, &question{Key: key, Role: request.Role, License: work.License})
		}
		questions[i].Titles, questions[i].requests = append(questions[i].Titles, work.Title), append(questions[i].requests, request)
	}
	for _, q := range questions {
		q.Badge = u.answerTo(q.requests)
	}
	return questions
}

type acceptancePage struct {
	*upload
	Names     nameCache
	Questions []*question
	Open      bool
}

func (ws *Pages) showAcceptance(r *http.Request, _ *form) (string, any, error) {
	u, err := ws.uploadToAccept(r)
	if err != nil {
		return "", nil, err
	}
	questions := u.questions(access.CallerOf(r.Context()).User)
	return "Your part in " + u.Submission.Title(), acceptancePage{u, ws.nameCache(r), questions, !u.State.Final() && u.State != publication.Publishing}, nil
}

// answer takes "accept" or "decline", with "all" or the key of one question.
func (ws *Pages) answer(_ http.ResponseWriter, r *http.Request, f *form) error {
	u, err := ws.uploadToAccept(r)
	if err != nil {
		return err
	}
	chosen, answers := cmp.Or(f.Get("accept"), f.Get("decline")), map[rights.Request]bool{}
	caller := access.CallerOf(r.Context())
	for _, q := range u.questions(caller.User) {
		for _, request := range q.requests {
			if chosen == "all" || chosen == q.Key {
				answers[request] = f.Get("accept") != ""
			}
		}
	}
	if len(answers) == 0 {
		return fault.New(fault.Invalid, "The form names nothing that this upload asks of you.")
	}
	next := acceptancePath + strconv.FormatInt(u.ID, 10)
	if chosen == "all" {
		next = u.Path()
	}
	return ws.redirectUnless(publishing.Answer{Caller: caller, Publication: u.ID, Accepted: answers}.Run(r.Context(), ws.Publishing), r, next+"?done=answered")
}
