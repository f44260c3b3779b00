package workspace

import (
	"net/http"

	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/web/internal/frame"
)

const (
	// queuePath is where the moderation feed links to.
	queuePath    = "/a/moderation/"
	queuePerPage = 20
)

type queue struct {
	Uploads []*upload
	Names   names
	Pager   *frame.Pager
}

func (d *Desk) showQueue(r *http.Request, _ *form) (string, any, error) {
	pending, err := d.Works.Pending.ToModerate(r.Context())
	page := &queue{Names: d.names(r), Pager: pagerAt(queuePath, r, queuePerPage)}
	for _, p := range frame.OnPage(page.Pager, pending) {
		u, err := d.load(r.Context(), p)
		if err != nil {
			return "", nil, err
		}
		page.Uploads = append(page.Uploads, u)
	}
	return "Moderation", page, err
}

func (d *Desk) moderate(_ http.ResponseWriter, r *http.Request, f *form) error {
	id, err := httpkit.ID(r, "publication")
	if err != nil {
		return err
	}
	outcome := map[string]string{"approve": "approved", "reject": "rejected"}[f.Get("decision")]
	if outcome == "" {
		return fault.New(fault.Invalid, "The form needs a 'decision' of approve or reject.")
	}
	return d.after(d.Publishing.Moderate(r.Context(), id, outcome == "approved", f.Get("reason")), r, queuePath+"?done="+outcome)
}
