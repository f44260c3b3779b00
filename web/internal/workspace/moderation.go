package workspace

import (
	"net/http"

	"pressmark/commands/accounts"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/publications"
	"pressmark/web/internal/layout"
)

const (
	// queuePath is where the moderation feed links to.
	queuePath    = "/a/moderation/"
	queuePerPage = 20
)

type queuePage struct {
	Uploads []queued
	Names   nameCache
	Pager   *layout.Pager
}

// queued is an upload in the queue, without its lists of pages and files, which may be long.
type queued struct {
	*upload
	Works []workSummary
	Size  int64
}

func summarize(u *upload) queued {
	q := queued{u, u.Works(), u.Size()}
	for i := range q.Works {
		q.Works[i].Contents = nil
	}
	u.Submission.Works, u.release, u.register = nil, archive.Release{}, rights.Register{}
	return q
}

func (ws *Pages) showQueue(r *http.Request, _ *form) (string, any, error) {
	pending, err := ws.Works.Pending.ToModerate(r.Context())
	page := &queuePage{Names: ws.nameCache(r), Pager: pagerAt(queuePath, r, queuePerPage)}
	for _, p := range layout.OnPage(page.Pager, pending) {
		u, err := ws.loadUpload(r.Context(), p)
		if err == nil {
			err = ws.addReview(r.Context(), u)
		}
		if err != nil {
			return "", nil, err
		}
		page.Uploads = append(page.Uploads, summarize(u))
	}
	return "Moderation", page, err
}

func (ws *Pages) moderate(_ http.ResponseWriter, r *http.Request, f *form) error {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return err
	}
	done, err := ws.decide(r, id, f)
	return ws.redirectUnless(err, r, queuePath+"?done="+done)
}

// decisionForm offers a moderator's decisions on an upload.
type decisionForm struct {
	*upload
	Action, Name string
}

// Decision makes the form that posts to action.
func (u *upload) Decision(action string, names nameCache) decisionForm {
	return decisionForm{u, action, names.Of(u.Publisher)}
}

// decide runs a moderator's decision, and returns the key of its flash message.
func (ws *Pages) decide(r *http.Request, id int64, f *form) (done string, _ error) {
	decision := f.Get("decision")
	cmd := publishing.Moderate{
		Caller: access.CallerOf(r.Context()), Publication: id, Reason: f.trimmed("reason"),
		Approve: decision == "approve", Alone: true, Changes: decision == "changes",
	}
	switch done = map[string]string{"approve": "approved", "changes": "sent-back", "reject": "rejected"}[decision]; {
	case done == "":
		return "", fault.New(fault.Invalid, "Choose whether to approve it, ask for changes or reject it.")
	case !cmd.Approve && cmd.Reason == "":
		return "", fault.New(fault.Invalid, "Give a reason. The publisher will see it.")
	}
	return done, cmd.Run(r.Context(), ws.Publishing)
}

const (
	trustPath    = queuePath + "trust/"
	trustPerPage = 50
)

type trustPage struct {
	User accounts.User
	// Always is set on a site where vetting releases nothing.
	Always   bool
	Releases []publications.Publication
	Pager    *layout.Pager
}

func (ws *Pages) showTrust(r *http.Request, _ *form) (_ string, _ any, err error) {
	page := &trustPage{Always: ws.Publishing.ModerateAll, Pager: pagerAt(r.URL.EscapedPath(), r, trustPerPage)}
	if page.User, err = ws.Accounts.User(r.Context(), httpkit.Var(r, "username")); err != nil {
		return "", nil, err
	}
	waiting, err := ws.Works.Pending.Releasable(r.Context(), page.User.Username)
	if !page.Always {
		page.Releases = layout.OnPage(page.Pager, waiting)
	}
	return "Trust in " + ws.nameCache(r).Of(page.User.Username), page, err
}

func (ws *Pages) trust(_ http.ResponseWriter, r *http.Request, f *form) error {
	cmd := publishing.Trust{Caller: access.CallerOf(r.Context()), User: httpkit.Var(r, "username"), Trusted: f.Get("trusted") == "yes"}
	return ws.redirectUnless(cmd.Run(r.Context(), ws.Publishing), r, r.URL.EscapedPath()+"?done=saved")
}
