package folder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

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
