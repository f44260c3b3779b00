// Package workers reacts to events with jobs, and does all slow work. A job may
// run more than once, and a rebuild of the read models queues none.
package workers

import (
	"context"
	"strconv"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/commands/curation"
	"pressmark/commands/publishing"
	"pressmark/internal/platform/jobs"
	"pressmark/projections/archive"
	"pressmark/projections/holdings"
	"pressmark/projections/settings"
	"pressmark/workers/collate"
)

// The kinds of job, and what their keys name.
const (
	advanceJob = "advance" // a publication
	followJob  = "follow"  // a user, whose answer or vetting may release publications
	bakeJob    = "bake"    // a version of a book
	exportJob  = "export"  // a version and a format
	printJob   = "print"   // as export; apart, so that a slow PDF delays no other file
	purgeJob   = "purge"   // nothing
)

// Workers holds what the jobs need.
type Workers struct {
	Store      *commands.Store
	DB         *sqlx.DB
	Publishing *publishing.Service
	Curation   *curation.Service
	Archive    archive.Reader
	Settings   settings.Reader
	Holdings   holdings.Reader

	BakeLimits collate.Limits
	Exports    ExportSettings
}

// Handlers lists the jobs that a worker process does.
func (w *Workers) Handlers() []jobs.Handler {
	return []jobs.Handler{
		{Kind: advanceJob, Concurrency: 2, Run: w.advance},
		{Kind: followJob, Run: func(ctx context.Context, user string) error { return w.Publishing.AdvanceInvolving(ctx, user) }},
		{Kind: bakeJob, Concurrency: 2, Heavy: true, Run: w.bake},
		{Kind: exportJob, Heavy: true, Run: w.export},
		{Kind: printJob, Heavy: true, Run: w.export},
		{Kind: purgeJob, Run: w.purge},
	}
}

func (w *Workers) advance(ctx context.Context, key string) error {
	id, err := strconv.ParseInt(key, 10, 64)
	if err != nil {
		return err
	}
	return w.Publishing.Advance(ctx, id)
}
