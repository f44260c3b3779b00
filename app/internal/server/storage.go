package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/blob/folder"
	"pressmark/internal/platform/blob/s3"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/projector"
)

// Storage says where everything is kept.
type Storage struct {
	Data       string
	Database   string // empty for a private PostgreSQL under Data
	EventStore string // empty for a log in the database
	Blobs      string // empty for a folder under Data
}

// stores are the open database, log and blobs.
type stores struct {
	url     string
	db      *sqlx.DB
	log     eventlog.Log
	esdb    *esdblog.Log // the log, if it is in EventStoreDB
	blobs   blob.Inventory
	closers []func() error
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
	if err := postgres.Migrate(ctx, s.db); err != nil {
		return err
	}
	if err := os.MkdirAll(where.spool(), 0o700); err != nil {
		return fmt.Errorf("make the data folder: %w", err)
	}
	if s.blobs, err = openBlobs(ctx, where); err != nil {
		return err
	}
	return s.openLog(ctx, where)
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

func (s *stores) projecting(logger *slog.Logger) projector.Config {
	return projector.Config{DB: s.db, URL: s.url, Log: s.log, Logger: logger, Models: Models(s.blobs)}
}
