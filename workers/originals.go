package workers

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// originalsJob reads the kept files of the book that its key names.
const originalsJob = "originals"

// OriginalsReactor queues a job for each book that was stored without what its
// file states. It has a checkpoint of its own, so it starts with the first book ever stored.
func OriginalsReactor(blobs blob.Store) projector.Reactor {
	return projector.Reactor{Name: "originals_jobs", Handler: projections.Each(func(ctx context.Context, s projections.Step) error {
		committed, ok := s.Event.(archive.VersionsCommitted)
		if !ok {
			return nil
		}
		release, err := blob.JSON[archive.Release](ctx, blobs, committed.Release)
		if err != nil {
			return err
		}
		var due []jobs.Job
		for _, version := range release.Versions {
			if archive.Unread(version) {
				due = append(due, jobs.Job{Kind: originalsJob, Key: version.UUID.String()})
			}
		}
		return jobs.Enqueue(ctx, s.Tx, due...)
	}, archive.Events)}
}

func (w *Workers) readOriginals(ctx context.Context, key string) error {
	book, err := uuid.Parse(key)
	if err != nil {
		return err
	}
	if err := w.Publishing.ReadOriginals(ctx, book); err != nil {
		return err
	}
	w.Store.Settle(ctx, archive.Models(content.Book)...) // so that the jobs which follow are queued before this one ends
	return nil
}
