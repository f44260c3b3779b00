package folder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"pressmark/internal/platform/blob"
)

var _ blob.Inventory = (*Store)(nil)

// List implements blob.Inventory.
func (s *Store) List(ctx context.Context, visit func(blob.Listed)) error {
	for shard := range 256 {
		if err := errors.Join(ctx.Err(), s.listShard(fmt.Sprintf("%02x", shard), visit)); err != nil {
			return fmt.Errorf("list the blobs: %w", err)
		}
	}
	return nil
}

func (s *Store) listShard(shard string, visit func(blob.Listed)) error {
	entries, err := os.ReadDir(filepath.Join(s.dir, shard))
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		hash := blob.Hash(entry.Name())
		if !hash.WellFormed() || string(hash[:2]) != shard {
			continue
		}
		if file, err := entry.Info(); err == nil {
			visit(blob.Listed{Info: blob.Info{Hash: hash, Size: file.Size()}, Stored: file.ModTime()})
		} else if !errors.Is(err, os.ErrNotExist) { // it may have been purged just now
			return err
		}
	}
	return err
}

// Discard implements blob.Inventory.
func (s *Store) Discard(_ context.Context, hash blob.Hash) error {
	if !hash.WellFormed() {
		return fmt.Errorf("discard a blob: %q is no SHA-256", hash)
	}
	return remove(s.path(hash))
}

func (s *Store) tempDir() string { return filepath.Join(s.dir, "tmp") }

// newTempFile creates a file that stays locked for as long as its writer lives.
func (s *Store) newTempFile() (*os.File, error) {
	for {
		temp, err := os.CreateTemp(s.tempDir(), "")
		if err != nil {
			return nil, err
		}
		if err = syscall.Flock(int(temp.Fd()), syscall.LOCK_EX); err == nil {
			if _, err = os.Stat(temp.Name()); err == nil {
				return temp, nil
			}
		}
		temp.Close()
		// A process that started just now may have cleared it before the lock.
		if !errors.Is(err, os.ErrNotExist) {
			return nil, errors.Join(err, remove(temp.Name()))
		}
	}
}

// clearTempFiles leaves the files that another process is still writing.
func (s *Store) clearTempFiles() error {
	entries, err := os.ReadDir(s.tempDir())
	for _, entry := range entries {
		temp, gone := os.Open(filepath.Join(s.tempDir(), entry.Name()))
		if gone != nil {
			continue
		}
		if syscall.Flock(int(temp.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil {
			err = errors.Join(err, remove(temp.Name()))
		}
		temp.Close()
	}
	return err
}
