package metrics

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/prometheus/client_golang/prometheus"

	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
)

const scrapeTime = 5 * time.Second

var (
	storeUp    = prometheus.NewDesc("pressmark_store_up", "Whether the database and the log answered this scrape.", nil, nil)
	lagEvents  = prometheus.NewDesc("pressmark_projection_lag_events", "Events that a projection has not applied, counted up to 1000.", []string{"name"}, nil)
	lagSeconds = prometheus.NewDesc("pressmark_projection_lag_seconds", "Age of the oldest event that a projection has not applied.", []string{"name"}, nil)
	halted     = prometheus.NewDesc("pressmark_projection_halted", "Whether a projection is halted on an event.", []string{"name"}, nil)
	jobCount   = prometheus.NewDesc("pressmark_jobs", "Jobs that are queued, running, or failing and waiting for another try.", []string{"kind", "state"}, nil)
)

// Pipeline collects what all processes share, so each reports the same.
type Pipeline struct {
	DB     *sqlx.DB
	Runner *projector.Runner
	// Kinds of job are reported also while there is none.
	Kinds []string
}

// Describe implements prometheus.Collector.
func (Pipeline) Describe(to chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{storeUp, lagEvents, lagSeconds, halted, jobCount} {
		to <- desc
	}
}

// Collect implements prometheus.Collector. An outage is a value, not a failed scrape.
func (p Pipeline) Collect(to chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		to <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTime)
	defer cancel()
	lags, errLags := p.Runner.Lags(ctx)
	stats, errJobs := jobs.Stats(ctx, p.DB)
	up := errLags == nil && errJobs == nil
	if gauge(storeUp, flag(up)); !up {
		return
	}
	for _, lag := range lags {
		gauge(lagEvents, float64(lag.Events), lag.Name)
		gauge(lagSeconds, lag.Age.Seconds(), lag.Name)
		gauge(halted, flag(lag.Problem != ""), lag.Name)
	}
	byKind := map[string]jobs.Stat{}
	for _, kind := range p.Kinds {
		byKind[kind] = jobs.Stat{}
	}
	for _, stat := range stats {
		byKind[stat.Kind] = stat
	}
	for kind, stat := range byKind {
		gauge(jobCount, float64(stat.Queued), kind, "queued")
		gauge(jobCount, float64(stat.Running), kind, "running")
		gauge(jobCount, float64(stat.Failing), kind, "failing")
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
