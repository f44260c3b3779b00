package workspace

import (
	"net/http"
	"regexp"

	"pressmark/commands/curation"
	"pressmark/domain/access"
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
	caller := access.CallerOf(r.Context())
	if f.Has("restore") {
		_, err = curation.Restore{Caller: caller, Work: work.UUID}.Run(r.Context(), ws.Curation)
		return ws.redirectUnless(err, r, withdrawalsPath+"?done=restored")
	}
	_, err = curation.Withdraw{Caller: caller, Work: work.UUID, Reason: f.Get("reason"), Purge: f.Has("purge")}.Run(r.Context(), ws.Curation)
	return ws.redirectUnless(err, r, withdrawalsPath+"?done=withdrawn")
}
