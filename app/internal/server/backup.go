package server

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/app/internal/backup"
	"pressmark/domain/erasure"
	"pressmark/domain/recorded"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
)

func (u Maintenance) backupStorage(s *stores) backup.Storage {
	return backup.Storage{DB: s.db, Log: s.log, LogInDB: s.esdb == nil, Blobs: s.blobs, Progress: u.Progress}
}

// Backup writes the storage to out. Purges wait for it, or one that is recorded
// after the backup's moment could take blobs that were still needed then.
func (u Maintenance) Backup(ctx context.Context, out io.Writer, skipLost bool) (backup.Summary, error) {
	return withStores(ctx, u.Storage, func(s *stores) (backup.Summary, error) {
		lock, err := postgres.LockShared(ctx, s.db, erasure.Lock)
		if err != nil {
			return backup.Summary{}, err
		}
		defer lock.Release()
		summary, err := backup.Write(ctx, out, u.backupStorage(s), backup.Options{Names: s.blobsOf, SkipLost: skipLost})
		if blob.Lost(err) {
			return summary, fmt.Errorf("%w; check --blobs, run verify to list all damage, or back up the rest with --skip-lost", err)
		} else if err != nil {
			return summary, err
		}
		return summary, lock.Confirm(ctx)
	})
}

func (u Maintenance) openBackup(ctx context.Context, path string) (*backup.File, error) {
	return backup.Open(ctx, path, func(e eventlog.Recorded) error {
		_, err := recorded.Decode(e.Type, e.Data)
		return err
	}, u.Progress)
}

// CheckBackup reads a backup to its end, and needs no storage.
func (u Maintenance) CheckBackup(ctx context.Context, path string) (backup.Summary, error) {
	file, err := u.openBackup(ctx, path)
	if err != nil {
		return backup.Summary{}, err
	}
	return file.Summary, file.Close()
}

// Restore loads a backup into empty storage, and builds the read models. It
// touches nothing before it has checked the whole file.
func (u Maintenance) Restore(ctx context.Context, path string, keepLog bool) (_ backup.Summary, err error) {
	if keepLog && u.EventStore == "" {
		return backup.Summary{}, errors.New("--keep-log is for a log that has survived in EventStoreDB, and needs --event-store")
	}
	file, err := u.openBackup(ctx, path)
	if err != nil {
		return backup.Summary{}, err
	}
	defer file.Close()
	var s stores
	defer func() { err = errors.Join(err, s.close()) }()
	if err := s.connect(ctx, u.Storage, postgres.StartPrivate); err != nil {
		return file.Summary, err
	}
	if err := s.load(ctx, file, backup.Target{Storage: u.backupStorage(&s), KeepLog: keepLog}); err != nil {
		return file.Summary, err
	}
	if err := u.buildModels(ctx, &s); err != nil {
		return file.Summary, fmt.Errorf("the backup is restored, but its read models are not built: %w; once that is mended, run rebuild", err)
	}
	return file.Summary, nil
}

// load pairs the database with its log last. Until then a log in EventStoreDB has
// no identity, which tells one that is half restored from one that is in use.
func (s *stores) load(ctx context.Context, file *backup.File, to backup.Target) error {
	if s.esdb != nil && !to.KeepLog {
		if identity, err := s.esdb.Identity(ctx); err != nil {
			return err
		} else if identity != uuid.Nil {
			return fmt.Errorf("%s is in use: name a new one with log=NAME in --event-store or, if only its database was lost, give --keep-log", s.esdb)
		}
	}
	return postgres.InTx(ctx, s.db, func(tx *sqlx.Tx) error {
		if err := file.Restore(ctx, tx, to); err != nil {
			return err
		}
		// The processes that had claimed jobs are gone.
		_, err := tx.ExecContext(ctx, `
			UPDATE jobs SET claim = NULL, lease_until = NULL, again = false, unended = array_remove(unended, claim), run_at = now() WHERE claim IS NOT NULL;
			DELETE FROM event_store`)
		if err != nil || s.esdb == nil {
			return err
		}
		return s.pair(ctx, tx)
	})
}

func (u Maintenance) buildModels(ctx context.Context, s *stores) error {
	if _, err := projector.Discard(ctx, s.projectorConfig(u.Logger)); err != nil { // they were built from another log
		return err
	}
	return projector.Rebuild(ctx, s.projectorConfig(u.Logger), func(percent int) { u.Progress("read models", percent, 100) })
}
