package workspace

import (
	"net/http"
	"regexp"

	"pressmark/domain/ident"
	"pressmark/internal/fault"
)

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
	if f.Has("restore") {
		_, err = ws.Curation.Restore(r.Context(), work.UUID)
		return ws.redirectUnless(err, r, withdrawalsPath+"?done=restored")
	}
	_, err = ws.Curation.Withdraw(r.Context(), work.UUID, f.Get("reason"), f.Has("purge"))
	return ws.redirectUnless(err, r, withdrawalsPath+"?done=withdrawn")
}
