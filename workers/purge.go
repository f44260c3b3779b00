package workers

import (
	"context"
	"fmt"
	"time"

	"pressmark/domain/erasure"
	"pressmark/internal/platform/postgres"
)

// lockPatience is short, since uploads queue behind a purge that waits.
const lockPatience = 2 * time.Second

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
	ctx, release, err := postgres.HoldWithin(ctx, w.DB, erasure.Lock, lockPatience)
	if err != nil {
		return fmt.Errorf("wait for uploads and bakes to end: %w", err)
	}
	defer release()
	if err := w.Store.CatchUp(ctx); err != nil {
		return err
	}
	unneeded, err := w.Holdings.Unneeded(ctx, erasure.PerEvent)
	if err != nil || len(unneeded) == 0 {
		return err
	}
	for _, hash := range unneeded {
		if err := postgres.Confirm(ctx); err != nil { // without the lock, an upload may have come to need it
			return err
		}
		if err := w.Store.Blobs.Purge(ctx, hash); err != nil {
			return err
		}
	}
	return w.Store.Add(ctx, erasure.Stream, erasure.BlobsPurged{Blobs: unneeded})
}
