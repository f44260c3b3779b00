// Package workers reacts to events with jobs, and does all slow work. A job may
// run more than once, and a rebuild of the read models queues none.
package workers

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/commands/curation"
	"pressmark/commands/library"
	"pressmark/commands/publishing"
	"pressmark/domain/erasure"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/postgres"
	"pressmark/projections/archive"
	"pressmark/projections/holdings"
	"pressmark/projections/publications"
	"pressmark/projections/settings"
	"pressmark/workers/collate"
)

// The kinds of job, and what their keys name.
const (
	advanceJob = publications.AdvanceJob // a publication
	followJob  = "follow"                // a user, whose answer, vetting or erasure may move publications on
	bakeJob    = "bake"                  // a version of a book
	exportJob  = "export"                // a version and a format
	printJob   = "print"                 // like export, but in its own queue, so that a slow PDF delays no other file
	purgeJob   = "purge"                 // nothing
)

// Workers holds what the jobs need.
type Workers struct {
	Store      *commands.Store
	DB         *sqlx.DB
	Publishing *publishing.Service
	Curation   *curation.Service
	Library    library.Format
	Archive    archive.Reader
	Settings   settings.Reader
	Holdings   holdings.Reader
	Pending    publications.Reader

	// Forget erases what ordinary tables hold of purged works and erased users. It may be nil.
	Forget func(context.Context) error

	BakeLimits collate.Limits
	Exports    ExportSettings
	// Sweep, if set, queues further work that is left from before this start.
	Sweep func(context.Context) error
}

// Handlers lists the jobs that a worker process does.
func (w *Workers) Handlers() []jobs.Handler {
	return []jobs.Handler{
		{Kind: advanceJob, Concurrency: 2, Run: w.advance},
		{Kind: followJob, Run: func(ctx context.Context, user string) error { return w.Publishing.AdvanceInvolving(ctx, user) }, GiveUp: w.giveUpFollowing},
		{Kind: bakeJob, Concurrency: 2, Heavy: true, Run: w.bakeOrRetry, GiveUp: w.giveUpBake},
		{Kind: exportJob, Heavy: true, Run: w.export, GiveUp: w.giveUpExport},
		{Kind: printJob, Heavy: true, Run: w.export, GiveUp: w.giveUpExport},
		{Kind: originalsJob, Run: w.readOriginals},
		{Kind: pdfJob, Heavy: true, Run: w.readPDF},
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

// lockTimeout is short, since uploads queue behind a purge that waits for the lock.
const lockTimeout = 2 * time.Second

// purge waits for no other model. One that lags reads an erased blob as empty, as a rebuild does.
func (w *Workers) purge(ctx context.Context, _ string) error {
	err := w.purgeBlobs(ctx)
	if w.Forget != nil {
		err = errors.Join(err, w.Forget(ctx))
	}
	return err
}

func (w *Workers) purgeBlobs(ctx context.Context) error {
	for {
		if err := w.Store.CatchUp(ctx, holdings.Name); err != nil {
			return err
		}
		unneeded, err := w.Holdings.Unneeded(ctx, 1)
		if err != nil || len(unneeded) == 0 {
			return err
		}
		if err := w.purgeBatch(ctx); err != nil {
			return err
		}
	}
}

// purgeBatch erases first and records after, so after a crash in between it is simply repeated.
func (w *Workers) purgeBatch(ctx context.Context) error {
	lock, err := postgres.LockWithin(ctx, w.DB, erasure.Lock, lockTimeout)
	if err != nil {
		return fmt.Errorf("wait for uploads and bakes to end: %w", err)
	}
	defer lock.Release()
	if err := w.Store.CatchUp(ctx, holdings.Name); err != nil {
		return err
	}
	unneeded, err := w.Holdings.Unneeded(ctx, erasure.PerEvent)
	if err != nil || len(unneeded) == 0 {
		return err
	}
	for _, hash := range unneeded {
		if err := lock.Confirm(ctx); err != nil { // without the lock, an upload may have come to need it
			return err
		}
		if err := w.Store.Blobs.Purge(ctx, hash); err != nil {
			return err
		}
	}
	return w.Store.Holding(lock).Add(ctx, erasure.Stream, erasure.BlobsPurged{Blobs: unneeded})
}
