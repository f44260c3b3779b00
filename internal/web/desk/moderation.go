package desk

import (
	"net/http"
	"regexp"

	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
	"pressmark/internal/web/frame"
)

const (
	// queuePath is where the moderation feed links to.
	queuePath       = "/a/moderation/"
	withdrawalsPath = queuePath + "withdrawals"
	queuePerPage    = 20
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

func (d *Desk) showWithdrawals(r *http.Request, _ *form) (string, any, error) {
	withdrawn, err := d.Works.Archive.Withdrawals(r.Context())
	return "Withdrawals", withdrawn, err
}

// workInAddress takes an id alone, or the first one in the address of a page.
var workInAddress = regexp.MustCompile(`^(?:.*?/contents/)?([^@:/?#.]+)`)

func (d *Desk) withdraw(_ http.ResponseWriter, r *http.Request, f *form) error {
	named := append(workInAddress.FindStringSubmatch(f.line("work")), "", "")[1]
	ref, err := ident.ParseRef(named)
	if err != nil {
		return fault.New(fault.Invalid, "%.200q is neither the id of a work nor its address below /contents.", f.line("work"))
	}
	work, err := d.Works.Archive.Work(r.Context(), ref)
	if err != nil {
		return err
	}
	if f.Has("restore") {
		_, err = d.Curation.Restore(r.Context(), work.UUID)
		return d.after(err, r, withdrawalsPath+"?done=restored")
	}
	_, err = d.Curation.Withdraw(r.Context(), work.UUID, f.Get("reason"), f.Has("purge"))
	return d.after(err, r, withdrawalsPath+"?done=withdrawn")
}
