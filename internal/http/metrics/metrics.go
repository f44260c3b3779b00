// Package metrics counts requests, lag and jobs for Prometheus.
package metrics

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	watermillmetrics "github.com/ThreeDotsLabs/watermill/components/metrics"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"pressmark/internal/http/httpkit"
)

var methods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodOptions}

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

// Count records a request. No label is chosen by the client, so the number of series is bounded.
func (m *Metrics) Count(e *httpkit.Exchange) {
	route, method := cmp.Or(e.Route, "none"), "other"
	if slices.Contains(methods, e.Method) {
		method = e.Method
	}
	m.requests.WithLabelValues(route, method, strconv.Itoa(e.Status)).Inc()
	m.durations.WithLabelValues(route).Observe(e.Took.Seconds())
}
