package server

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/platform/blob/s3"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
)

// Storage says where everything is kept.
type Storage struct {
	Data       string
	Database   string // empty for a private PostgreSQL under Data
	EventStore string // empty for a log in the database
	Blobs      string // empty for a folder under Data
	Pool       int    // connections for queries; 0 for the default

	serves bool // else the process runs one command, and needs fewer connections
}

// The default pool behind a pooler leaves room for a backup beside the server
// in PgBouncer's default pool of 20.
const directPool, pooledPool = 24, 8

// stores are the open database, log and blobs.
type stores struct {
	url     string
	db      *sqlx.DB
	log     eventlog.Log
	esdb    *esdblog.Log // the log, if it is in EventStoreDB
	blobs   blob.Inventory
	closers []func() error
	// unmigrated leaves the tables as an earlier release has them.
	unmigrated bool
}

type privateOpener func(ctx context.Context, dataDir string) (*postgres.Private, error)

// open leaves s to be closed, also on an error.
func (s *stores) open(ctx context.Context, where Storage, private privateOpener) error {
	if err := s.connect(ctx, where, private); err != nil {
		return err
	}
	return s.checkPairing(ctx)
}

// connect is open, whether or not the database and the log belong together.
func (s *stores) connect(ctx context.Context, where Storage, private privateOpener) (err error) {
	if s.url = where.Database; s.url == "" {
		server, err := private(ctx, where.Data)
		if err != nil {
			return err
		}
		s.url, s.closers = server.URL(), append(s.closers, server.Stop)
	}
	if s.db, err = postgres.Open(ctx, s.url); err != nil {
		return err
	}
	s.closers = append(s.closers, s.db.Close)
	if err := s.limitPool(ctx, where); err != nil {
		return err
	}
	if !s.unmigrated {
		if err := postgres.Migrate(ctx, s.db); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(where.spool(), 0o700); err != nil {
		return fmt.Errorf("make the data folder: %w", err)
	}
	if s.blobs, err = openBlobs(ctx, where); err != nil {
		return err
	}
	return s.openLog(ctx, where)
}

func (s *stores) limitPool(ctx context.Context, where Storage) error {
	if where.Pool != 0 && where.Pool < postgres.MinPool {
		return fmt.Errorf("--database-pool must be at least %d", postgres.MinPool)
	}
	size, needed := directPool, 0
	direct, err := postgres.Direct(ctx, s.db)
	if !direct {
		size = pooledPool
	}
	if !direct && where.serves {
		needed = postgres.MinPool + postgres.BesidePool
	}
	if err == nil && where.Database != "" {
		err = postgres.CheckPooler(ctx, s.db, needed)
	}
	if err != nil {
		return fmt.Errorf("--database: %w", err)
	}
	s.closers = append(s.closers, postgres.Limit(s.db, cmp.Or(where.Pool, size), slog.Default()))
	return nil
}

// openBlobs takes a bucket's keys from the environment, as flags show in the list of processes.
func openBlobs(ctx context.Context, where Storage) (blob.Inventory, error) {
	const accessKey, secretKey = "PRESSMARK_S3_ACCESS_KEY", "PRESSMARK_S3_SECRET_KEY"
	if !strings.Contains(where.Blobs, "://") {
		return folder.New(cmp.Or(where.Blobs, filepath.Join(where.Data, "blobs")))
	}
	bucket, err := s3.New(ctx, s3.Config{URL: where.Blobs, AccessKey: os.Getenv(accessKey), SecretKey: os.Getenv(secretKey), Spool: where.spool()})
	if err != nil {
		return nil, fmt.Errorf("--blobs: %w (a bucket's keys are read from %s and %s)", err, accessKey, secretKey)
	}
	return bucket, nil
}

func (s *stores) close() (err error) {
	for _, closer := range slices.Backward(s.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

func (s *stores) projectorConfig(logger *slog.Logger) projector.Config {
	return projector.Config{DB: s.db, URL: s.url, Log: s.log, Logger: logger, Models: Models(s.blobs)}
}

func (s *stores) openLog(ctx context.Context, where Storage) error {
	if where.EventStore == "" {
		log, err := pglog.New(ctx, s.db, s.url)
		if err != nil {
			return err
		}
		s.log, s.closers = log, append(s.closers, log.Close)
		return nil
	}
	log, err := esdblog.New(ctx, esdblog.Config{URL: where.EventStore})
	if err != nil {
		return fmt.Errorf("--event-store: %w", err)
	}
	s.log, s.esdb, s.closers = log, log, append(s.closers, log.Close)
	return nil
}

// pairing names the log in EventStoreDB that a database belongs with.
type pairing struct {
	Identity    uuid.UUID
	Description string
}

// checkPairing refuses any log but the database's own, in which alone its
// checkpoints mean something. It pairs an empty database with an empty log.
func (s *stores) checkPairing(ctx context.Context) error {
	lock, err := postgres.Lock(ctx, s.db, "event store")
	if err != nil {
		return err
	}
	defer lock.Release()
	var paired pairing
	switch err := s.db.GetContext(ctx, &paired, `SELECT identity, description FROM event_store`); {
	case errors.Is(err, sql.ErrNoRows) && s.esdb == nil:
		return nil
	case errors.Is(err, sql.ErrNoRows):
		return s.pairForTheFirstTime(ctx)
	case err != nil:
		return fmt.Errorf("find the database's log: %w", err)
	case s.esdb == nil:
		return fmt.Errorf("this database belongs with %s: give its address with --event-store", paired.Description)
	}
	identity, err := s.esdb.Identity(ctx)
	if err == nil && identity != paired.Identity {
		return fmt.Errorf("--event-store: %s is not the log of this database, which was first used with %s; if that one is lost, restore a backup",
			s.esdb, paired.Description)
	}
	return err
}

func (s *stores) pairForTheFirstTime(ctx context.Context) error {
	inTable, err := pglog.HeadIn(ctx, s.db)
	if err != nil {
		return err
	}
	inStore, err := s.esdb.Head(ctx)
	switch {
	case err != nil:
		return err
	case inTable > 0:
		return errors.New("--event-store: this database keeps its log in PostgreSQL; to move it, make a backup and restore that with --event-store")
	case inStore > 0:
		return fmt.Errorf("--event-store: %s has events that this database does not know: check --database, "+
			"name another log with log=NAME, or restore a backup (with --keep-log if only the database was lost)", s.esdb)
	}
	return s.pair(ctx, s.db)
}

func (s *stores) pair(ctx context.Context, db sqlx.ExecerContext) error {
	identity, err := s.esdb.Identify(ctx)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `INSERT INTO event_store (identity, description) VALUES ($1, $2)
		ON CONFLICT (only_row) DO UPDATE SET identity = $1, description = $2`, identity, s.esdb.String())
	return err
}
