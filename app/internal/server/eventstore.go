package server

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/internal/platform/eventlog/esdblog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
)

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
		return s.pairAfresh(ctx)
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

func (s *stores) pairAfresh(ctx context.Context) error {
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
