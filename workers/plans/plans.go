// Package plans finishes the catalogue's plans when their requests could not.
package plans

import (
	"context"

	"pressmark/commands/catalog"
	"pressmark/domain/record"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// plansJob has no key, as plans are finished in order.
const plansJob = "catalog-plans"

// Reactor queues the job whenever a plan begins.
func Reactor() projector.Reactor {
	return projector.Reactor{Name: "catalog_jobs", Handler: projections.Each(func(ctx context.Context, s projections.Step) error {
		if _, begun := record.PlanOf(s.Event); !begun {
			return nil
		}
		return jobs.Enqueue(ctx, s.Tx, jobs.Job{Kind: plansJob})
	}, record.CatalogEvents)}
}

// Handler does the job.
func Handler(service *catalog.Service) jobs.Handler {
	return jobs.Handler{Kind: plansJob, Run: func(ctx context.Context, _ string) error { return service.FinishPlans(ctx) }}
}
