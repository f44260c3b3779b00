package workspace

import (
	"net/http"

	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/layout"
)

const (
	// queuePath is where the moderation feed links to.
	queuePath    = "/a/moderation/"
	queuePerPage = 20
)

type queuePage struct {
	Uploads []*upload
	Names   nameCache
	Pager   *layout.Pager
}

func (ws *Pages) showQueue(r *http.Request, _ *form) (string, any, error) {
	pending, err := ws.Works.Pending.ToModerate(r.Context())
	page := &queuePage{Names: ws.nameCache(r), Pager: pagerAt(queuePath, r, queuePerPage)}
	for _, p := range layout.OnPage(page.Pager, pending) {
		u, err := ws.loadUpload(r.Context(), p)
		if err != nil {
			return "", nil, err
		}
		page.Uploads = append(page.Uploads, u)
	}
	return "Moderation", page, err
}

func (ws *Pages) moderate(_ http.ResponseWriter, r *http.Request, f *form) error {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return err
	}
	outcome := map[string]string{"approve": "approved", "reject": "rejected"}[f.Get("decision")]
	if outcome == "" {
		return fault.New(fault.Invalid, "The form needs a 'decision' of approve or reject.")
	}
	cmd := publishing.Moderate{Caller: access.CallerOf(r.Context()), Publication: id, Approve: outcome == "approved", Reason: f.Get("reason")}
	return ws.redirectUnless(cmd.Run(r.Context(), ws.Publishing), r, queuePath+"?done="+outcome)
}
