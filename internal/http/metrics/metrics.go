// Package metrics counts requests, lag and jobs for Prometheus.
package metrics

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"pressmark/internal/http/httpkit"
)

var methods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodOptions}

// Metrics are those of one process.
type Metrics struct {
	// Handler answers a scrape.
	http.Handler
	requests  *prometheus.CounterVec
	durations *prometheus.HistogramVec
}

// New reads the pipeline's state at each scrape.
func New(pipeline Pipeline, connections func() int) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(pipeline, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		collectors.NewDBStatsCollector(pipeline.DB.DB, "pressmark"))
	made := promauto.With(registry)
	made.NewGaugeFunc(prometheus.GaugeOpts{Name: "pressmark_http_connections", Help: "Open connections of clients."},
		func() float64 { return float64(connections()) })
	return &Metrics{
		Handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}),
		requests: made.NewCounterVec(prometheus.CounterOpts{
			Name: "pressmark_http_requests_total", Help: "Requests that were answered.",
		}, []string{"route", "method", "code"}),
		durations: made.NewHistogramVec(prometheus.HistogramOpts{
			Name: "pressmark_http_request_duration_seconds", Help: "Time from a request's headers to the end of its reply.",
			Buckets: []float64{.001, .005, .025, .1, .5, 2.5, 10, 60},
		}, []string{"route"}),
	}
}

// Count uses no label that a client chooses, so none can add series without end.
func (m *Metrics) Count(e *httpkit.Exchange) {
	route, method := cmp.Or(e.Route, "none"), "other"
	if slices.Contains(methods, e.Method) {
		method = e.Method
	}
	m.requests.WithLabelValues(route, method, strconv.Itoa(e.Status)).Inc()
	m.durations.WithLabelValues(route).Observe(e.Took.Seconds())
}
