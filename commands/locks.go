package commands

import (
	"cmp"
	"context"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/erasure"
	"pressmark/internal/platform/postgres"
)

// LockStream serialises this process's writers of a stream, so that only other
// processes cause conflicts. Every method that appends takes it, except Append.
func (s *Store) LockStream(ctx context.Context, stream string) (unlock func(), err error) {
	return cmp.Or(s.root, s).streams.Lock(ctx, stream)
}

// Holding returns a view of the store that refuses to append once lock is lost.
func (s *Store) Holding(lock *postgres.HeldLock) *Store {
	return &Store{
		Log: s.Log, Blobs: s.Blobs, Models: s.Models, Logger: s.Logger, WaitTimeout: s.waitTimeout(), Lease: s.Lease,
		root: cmp.Or(s.root, s), locks: append([]*postgres.HeldLock{lock}, s.locks...),
	}
}

// BlockPurges keeps purges out until release. Store blobs, and append the event
// that names them, through the returned view: a purge could otherwise erase a
// blob that was already there for another reason.
func (s *Store) BlockPurges(ctx context.Context, db *sqlx.DB) (_ *Store, release func(), err error) {
	lock, err := postgres.LockShared(ctx, db, erasure.Lock)
	if err != nil {
		return nil, nil, err
	}
	return s.Holding(lock), lock.Release, nil
}
