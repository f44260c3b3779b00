package workers

import (
	"context"
	"fmt"
	"time"

	"pressmark/domain/erasure"
	"pressmark/internal/platform/postgres"
)

// lockTimeout is short, since uploads queue behind a purge that waits.
const lockTimeout = 2 * time.Second

func (w *Workers) purge(ctx context.Context, _ string) error {
	for {
		if err := w.Store.CatchUp(ctx); err != nil {
			return err
		}
		unneeded, err := w.Holdings.Unneeded(ctx, 1)
		if err != nil || len(unneeded) == 0 {
			return err
		}
		if err := w.purgeSome(ctx); err != nil {
			return err
		}
	}
}

// purgeSome erases first and records after, so a crash between only repeats it.
func (w *Workers) purgeSome(ctx context.Context) error {
	lock, err := postgres.LockWithin(ctx, w.DB, erasure.Lock, lockTimeout)
	if err != nil {
		return fmt.Errorf("wait for uploads and bakes to end: %w", err)
	}
	defer lock.Release()
	if err := w.Store.CatchUp(ctx); err != nil {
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
