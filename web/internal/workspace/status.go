package workspace

import (
	"net/http"

	"pressmark/commands/curation"
	"pressmark/domain/access"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/projections/archive"
)

const failuresShown = 100

type statusPage struct {
	Models   []projector.Lag
	Jobs     []jobs.Stat
	Failures []jobs.Failure
	Bakes    []archive.Entry
}

func (ws *Pages) showStatus(r *http.Request, _ *form) (title string, _ any, err error) {
	var page statusPage
	if page.Models, err = ws.Runner.Lags(r.Context()); err != nil {
		return "", nil, err
	}
	if page.Jobs, err = jobs.Stats(r.Context(), ws.DB); err != nil {
		return "", nil, err
	}
	if page.Failures, err = jobs.Failures(r.Context(), ws.DB, failuresShown); err != nil {
		return "", nil, err
	}
	page.Bakes, err = ws.Works.Archive.FailedBakes(r.Context(), failuresShown)
	return "Status", page, err
}

func (ws *Pages) retry(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	if f.Has("book") {
		err = curation.Rebake{Caller: access.CallerOf(r.Context()), Version: f.Get("book")}.Run(r.Context(), ws.Curation)
	} else {
		err = jobs.Retry(r.Context(), ws.DB, f.Get("kind"), f.Get("key"))
	}
	return ws.redirectUnless(err, r, "/admin/status?done=retried")
}
