package metrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"pressmark/internal/platform/memory"
)

// WatchMemory adds the state of the process's memory budget.
func (m *Metrics) WatchMemory(budget *memory.Budget) {
	gauge := func(name, help string, of func(memory.Usage) int64) {
		m.registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help},
			func() float64 { return float64(of(budget.Usage())) }))
	}
	gauge("pressmark_memory_budget_bytes", "The part of --memory that work draws on.", func(u memory.Usage) int64 { return u.Size })
	gauge("pressmark_memory_used_bytes", "The shares of that budget that work holds.", func(u memory.Usage) int64 { return u.Used })
	gauge("pressmark_memory_waiting", "Requests and jobs that wait for their share.", func(u memory.Usage) int64 { return int64(u.Waiting) })
}
