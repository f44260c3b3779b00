package workspace

import (
	"net/http"

	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/projections/archive"
)

const failuresShown = 100

type status struct {
	Models   []projector.Lag
	Jobs     []jobs.Stat
	Failures []jobs.Failure
	Bakes    []archive.Entry
}

func (d *Desk) showStatus(r *http.Request, _ *form) (title string, _ any, err error) {
	var page status
	if page.Models, err = d.Runner.Lags(r.Context()); err != nil {
		return "", nil, err
	}
	if page.Jobs, err = jobs.Stats(r.Context(), d.DB); err != nil {
		return "", nil, err
	}
	if page.Failures, err = jobs.Failures(r.Context(), d.DB, failuresShown); err != nil {
		return "", nil, err
	}
	page.Bakes, err = d.Works.Archive.FailedBakes(r.Context(), failuresShown)
	return "Status", page, err
}

func (d *Desk) retry(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	if f.Has("book") {
		err = d.Curation.Rebake(r.Context(), f.Get("book"))
	} else {
		err = jobs.Retry(r.Context(), d.DB, f.Get("kind"), f.Get("key"))
	}
	return d.after(err, r, "/admin/status?done=retried")
}
