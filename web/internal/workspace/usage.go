package workspace

import (
	"net/http"
	"slices"
	"time"

	"pressmark/internal/platform/hits"
	"pressmark/readapi/queries"
)

const (
	// fewestMonths are shown even for a new work, and mostCharted of a long life are drawn.
	fewestMonths, mostCharted = 12, 24
)

type usagePage struct {
	queries.ManagedWork
	Months []hits.Month // the newest first
	Charts []chart
}

// chart is a bar for each month.
type chart struct {
	Name        string
	Total, Most int
	Bars        []bar
}

type bar struct {
	Month time.Time
	Count int
	// Percent is its height.
	Percent int
}

func (ws *Pages) showUsage(r *http.Request, _ *form) (string, any, error) {
	work, err := ws.managedWork(r)
	if err != nil {
		return "", nil, err
	}
	months, err := ws.Usage.Months(r.Context(), work.ID, fewestMonths)
	page := &usagePage{ManagedWork: work, Months: months, Charts: []chart{
		chartOf("Views", months, func(m hits.Month) int { return m.Views }), chartOf("Downloads", months, func(m hits.Month) int { return m.Downloads }),
	}}
	slices.Reverse(page.Months)
	return "Use of " + work.Title, page, err
}

func chartOf(name string, months []hits.Month, count func(hits.Month) int) chart {
	c := chart{Name: name}
	for i, m := range months {
		if c.Total += count(m); i >= len(months)-mostCharted {
			c.Bars, c.Most = append(c.Bars, bar{Month: m.Start, Count: count(m)}), max(c.Most, count(m))
		}
	}
	for i, b := range c.Bars {
		if b.Count > 0 {
			c.Bars[i].Percent = max(1, 100*b.Count/c.Most)
		}
	}
	return c
}
