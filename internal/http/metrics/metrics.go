// Package metrics counts requests, lag and jobs for Prometheus.
package metrics

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"time"

	watermillmetrics "github.com/ThreeDotsLabs/watermill/components/metrics"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/jmoiron/sqlx"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
)

var methods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions}

var buckets = []float64{.001, .005, .025, .1, .5, 2.5, 10, 60} // seconds

// Metrics are those of one process.
type Metrics struct {
	// Handler answers a scrape.
	http.Handler
	// Projections and Jobs are Router middleware that times each attempt of a handler.
	Projections, Jobs message.HandlerMiddleware

	registry  *prometheus.Registry
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
}

// New has the metrics that are counted as work happens.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	timeHandlers := func(subsystem string) message.HandlerMiddleware {
		builder := watermillmetrics.NewPrometheusMetricsBuilder(registry, "pressmark", subsystem)
		builder.HandlerBuckets = buckets
		return builder.NewRouterMiddleware().Middleware
	}
	made := promauto.With(registry)
	return &Metrics{
		Projections: timeHandlers("projection"), Jobs: timeHandlers("job"), registry: registry,
		Handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}),
		requests: made.NewCounterVec(prometheus.CounterOpts{
			Name: "pressmark_http_requests_total", Help: "Requests that were answered.",
		}, []string{"route", "method", "code"}),
		durations: made.NewHistogramVec(prometheus.HistogramOpts{
			Name: "pressmark_http_request_duration_seconds", Help: "Time from a request's headers to the end of its reply.",
			Buckets: buckets,
		}, []string{"route"}),
	}
}

// Watch adds the metrics that are read at each scrape.
func (m *Metrics) Watch(pipeline Pipeline, connections func() int) {
	m.registry.MustRegister(pipeline, collectors.NewDBStatsCollector(pipeline.DB.DB, "pressmark"),
		prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "pressmark_http_connections", Help: "Open connections of clients."},
			func() float64 { return float64(connections()) }))
}

// WatchWaiters adds the count of requests that wait without a place.
func (m *Metrics) WatchWaiters(count func() int) {
	m.registry.MustRegister(prometheus.NewGaugeFunc(
		prometheus.GaugeOpts{Name: "pressmark_http_waiting", Help: "Requests that wait for a file, a lock, memory or a read model."},
		func() float64 { return float64(count()) }))
}

// Count records a request. No label is chosen by the client, so the number of series is bounded.
func (m *Metrics) Count(e *httpkit.Exchange) {
	route, method := cmp.Or(e.Route, "none"), "other"
	if slices.Contains(methods, e.Method) {
		method = e.Method
	}
	m.requests.WithLabelValues(route, method, strconv.Itoa(e.Status)).Inc()
	m.durations.WithLabelValues(route).Observe(e.Took.Seconds())
}

const scrapeTime = 5 * time.Second

var (
	storeUp    = prometheus.NewDesc("pressmark_store_up", "Whether the database and the log answered this scrape.", nil, nil)
	lagEvents  = prometheus.NewDesc("pressmark_projection_lag_events", "Events that a projection has not applied, counted up to 1000.", []string{"name"}, nil)
	lagSeconds = prometheus.NewDesc("pressmark_projection_lag_seconds", "Age of the oldest event that a projection has not applied.", []string{"name"}, nil)
	halted     = prometheus.NewDesc("pressmark_projection_halted", "Whether a projection is halted on an event.", []string{"name"}, nil)
	jobCount   = prometheus.NewDesc("pressmark_jobs", "Jobs that are queued, running, failing and waiting for another try, or failed until they are retried.", []string{"kind", "state"}, nil)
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
		gauge(jobCount, float64(stat.Failed), kind, "failed")
	}
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}
