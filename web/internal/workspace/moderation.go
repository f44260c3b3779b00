package workspace

import (
	"net/http"
	"regexp"

	"pressmark/commands/curation"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/ident"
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

const withdrawalsPath = queuePath + "withdrawals"

func (ws *Pages) showWithdrawals(r *http.Request, _ *form) (string, any, error) {
	withdrawn, err := ws.Works.Archive.Withdrawals(r.Context())
	return "Withdrawals", withdrawn, err
}

// workInAddress takes an id alone, or the first one in the address of a page.
var workInAddress = regexp.MustCompile(`^(?:.*?/contents/)?([^@:/?#.]+)`)

func (ws *Pages) withdraw(_ http.ResponseWriter, r *http.Request, f *form) error {
	named := append(workInAddress.FindStringSubmatch(f.trimmed("work")), "", "")[1]
	ref, err := ident.ParseRef(named)
	if err != nil {
		return fault.New(fault.Invalid, "%.200q is neither the id of a work nor its address below /contents.", f.trimmed("work"))
	}
	work, err := ws.Works.Archive.Work(r.Context(), ref)
	if err != nil {
		return err
	}
	caller := access.CallerOf(r.Context())
	if f.Has("restore") {
		_, err = curation.Restore{Caller: caller, Work: work.UUID}.Run(r.Context(), ws.Curation)
		return ws.redirectUnless(err, r, withdrawalsPath+"?done=restored")
	}
	_, err = curation.Withdraw{Caller: caller, Work: work.UUID, Reason: f.Get("reason"), Purge: f.Has("purge")}.Run(r.Context(), ws.Curation)
	return ws.redirectUnless(err, r, withdrawalsPath+"?done=withdrawn")
}
