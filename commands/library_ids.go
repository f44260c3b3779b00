package commands

import (
	"context"
	"time"

	"pressmark/domain/archive"
	"pressmark/domain/library"
)

// LibraryIDs finds the next free ids of the library, for events to record.
type LibraryIDs interface {
	CommitIDs(ctx context.Context, release archive.Release) (*archive.LibraryIDs, error)
	ExportID(ctx context.Context, e archive.ExportFinished) (int64, error)
}

// libraryTimeout is short, since takedowns wait for the same stream.
const libraryTimeout = 5 * time.Second

// CanNumber reports whether ids reflects the whole archive stream. Call it while
// deciding on that stream. A library model that lags or has halted must not stop
// publishing, so the event then records no ids, and the model counts them.
func (s *Store) CanNumber(ctx context.Context, ids LibraryIDs) bool {
	if ids == nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, libraryTimeout)
	defer cancel()
	_, pos, err := s.Log.Last(ctx, archive.Stream)
	return err == nil && s.await(ctx, pos, library.Model) == nil
}
