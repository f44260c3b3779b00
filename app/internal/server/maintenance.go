package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/lib/pq"

	"pressmark/app/internal/blobgc"
	"pressmark/app/internal/verify"
	"pressmark/domain/erasure"
	"pressmark/domain/recorded"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
	"pressmark/internal/platform/wait"
	"pressmark/projections/holdings"
)

// Maintenance runs the operator's commands on the storage, with the server up or down.
type Maintenance struct {
	Storage
	Logger   *slog.Logger
	Progress blobgc.Progress
}

// withStores opens storage that has been used before.
func withStores[T any](ctx context.Context, where Storage, work func(*stores) (T, error)) (result T, err error) {
	var s stores
	defer func() { err = errors.Join(err, s.close()) }()
	if err := s.open(ctx, where, postgres.AttachPrivate); err != nil {
		return result, err
	}
	if err := s.checkUsed(ctx); err != nil {
		return result, err
	}
	return work(&s)
}

var errUnused = errors.New("the log is empty, so no server has run on this storage: check --data, --database and --event-store")

func (s *stores) checkUsed(ctx context.Context) error {
	head, err := s.log.Head(ctx)
	if err == nil && head == 0 {
		return errUnused
	}
	return err
}

// blobsOf is a blobgc.Namer.
func (s *stores) blobsOf(ctx context.Context, r eventlog.Recorded) ([]blob.Hash, error) {
	e, err := recorded.Decode(r.Type, r.Data)
	if err != nil {
		return nil, err
	}
	var manifest []byte
	if hash := recorded.ManifestOf(e); hash != "" {
		// A damaged manifest may still parse, and name other blobs.
		if manifest, err = blob.Bytes(ctx, s.blobs, hash); err == nil && blob.Sum(manifest) != hash {
			manifest, err = nil, fmt.Errorf("%w: %s", blob.ErrDamaged, hash)
		}
	}
	hashes, malformed := recorded.BlobsOf(e, manifest)
	return hashes, errors.Join(err, malformed)
}

// Verify checks the log, the blobs and the read models.
func (u Maintenance) Verify(ctx context.Context) (verify.Report, error) {
	return withStores(ctx, u.Storage, func(s *stores) (verify.Report, error) {
		return verify.Run(ctx, verify.Config{
			Config: s.projectorConfig(u.Logger), Blobs: s.blobs, Names: s.blobsOf, Needed: holdings.Reader{DB: s.db}.Needed, Progress: u.Progress,
		})
	})
}

// MinGrace outlasts the writes that store a new blob without taking erasure.Lock.
const MinGrace = time.Hour

// Collect removes the blobs that nothing names and that are older than grace.
func (u Maintenance) Collect(ctx context.Context, grace time.Duration, dryRun bool) (blobgc.Collected, error) {
	if grace < MinGrace {
		return blobgc.Collected{}, fmt.Errorf("--older-than must be at least %s, as a newer blob may belong to a write under way", MinGrace)
	}
	return withStores(ctx, u.Storage, func(s *stores) (blobgc.Collected, error) {
		return blobgc.Collector{
			Log: s.log, Blobs: s.blobs, Names: s.blobsOf, Grace: grace, DryRun: dryRun, Progress: u.Progress,
			Lock: func(ctx context.Context) (blobgc.Lock, error) { return s.excludeUploads(ctx, u.Progress) },
		}.Run(ctx)
	})
}

// excludeUploads retries with a short timeout, since uploads queue behind a waiting lock.
func (s *stores) excludeUploads(ctx context.Context, progress blobgc.Progress) (*postgres.HeldLock, error) {
	const timeout, pause = time.Second, 4 * time.Second
	for attempt := 1; ; attempt++ {
		if lock, err := postgres.LockWithin(ctx, s.db, erasure.Lock, timeout); !errors.Is(err, postgres.ErrBusy) {
			return lock, err
		}
		progress("waits for uploads, bakes and backups to end", attempt, 0)
		if !wait.Sleep(ctx, pause, nil) {
			return nil, ctx.Err()
		}
	}
}

// Rebuild makes the named read models anew from the log; with no names, all.
// The server may be up or down.
func Rebuild(ctx context.Context, where Storage, logger *slog.Logger, progress func(percent int), names ...string) (err error) {
	var s stores
	defer func() { err = errors.Join(err, s.close()) }()
	if err := s.open(ctx, where, postgres.AttachPrivate); err != nil {
		return err
	}
	return projector.Rebuild(ctx, s.projectorConfig(logger), progress, names...)
}

// Upgrade builds the read models that this release changes beside the live ones, and
// returns their names. An earlier release may be serving meanwhile.
func (u Maintenance) Upgrade(ctx context.Context) ([]string, error) {
	return u.besideEarlierRelease(ctx, func(ctx context.Context, cfg projector.Config) ([]string, error) {
		return projector.Upgrade(ctx, cfg, func(percent int) { u.Progress("read models", percent, 100) })
	})
}

// Discard drops what Upgrade or an interrupted Rebuild has built, and returns the names of those schemas.
func (u Maintenance) Discard(ctx context.Context) ([]string, error) {
	return u.besideEarlierRelease(ctx, projector.Discard)
}

// besideEarlierRelease does not migrate, or that release could not restore the backups that it makes from then on.
func (u Maintenance) besideEarlierRelease(ctx context.Context, work func(context.Context, projector.Config) ([]string, error)) (_ []string, err error) {
	s := stores{unmigrated: true}
	defer func() { err = errors.Join(err, s.close()) }()
	const undefinedTable = "42P01"
	if err := s.open(ctx, u.Storage, postgres.AttachPrivate); pq.As(err, undefinedTable) != nil {
		return nil, errUnused
	} else if err != nil {
		return nil, err
	}
	return work(ctx, s.projectorConfig(u.Logger))
}
