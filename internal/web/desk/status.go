package desk

import (
	"context"
	"net/http"
	"time"

	"pressmark/internal/eventlog"
	"pressmark/internal/jobs"
	"pressmark/internal/projector"
	"pressmark/projections/archive"
)

const (
	failuresShown = 100
	// mostCounted bounds the count of a model's lag, as positions cannot be subtracted.
	mostCounted = 1000
)

type status struct {
	Models   []modelStatus
	Jobs     []jobs.Stat
	Failures []jobs.Failure
	Bakes    []archive.Entry
}

type modelStatus struct {
	projector.Status
	Behind int
	More   bool
	// Lag is the age of the oldest event that it has not applied.
	Lag time.Duration
}

func (d *Desk) showStatus(r *http.Request, _ *form) (title string, _ any, err error) {
	var page status
	if page.Models, err = d.models(r.Context()); err != nil {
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

func (d *Desk) models(ctx context.Context) (models []modelStatus, err error) {
	all, err := d.Runner.Status(ctx)
	for i := 0; err == nil && i < len(all); i++ {
		var ahead []eventlog.Recorded
		ahead, err = d.Log.ReadAll(ctx, all[i].Position, mostCounted)
		m := modelStatus{Status: all[i], Behind: len(ahead), More: len(ahead) == mostCounted}
		if len(ahead) > 0 {
			m.Lag = time.Since(ahead[0].Time).Round(100 * time.Millisecond)
		}
		models = append(models, m)
	}
	return models, err
}

func (d *Desk) retry(_ http.ResponseWriter, r *http.Request, f *form) (err error) {
	if f.Has("book") {
		err = d.Curation.Rebake(r.Context(), f.Get("book"))
	} else {
		err = jobs.Retry(r.Context(), d.DB, f.Get("kind"), f.Get("key"))
	}
	return d.after(err, r, "/admin/status?done=retried")
}
