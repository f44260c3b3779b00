package folder

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
)

func (s *Store) draftDir() string { return filepath.Join(s.dir, "tmp") }

// newDraft creates a file that stays locked for as long as its writer lives.
func (s *Store) newDraft() (*os.File, error) {
	for {
		draft, err := os.CreateTemp(s.draftDir(), "")
		if err != nil {
			return nil, err
		}
		if err = syscall.Flock(int(draft.Fd()), syscall.LOCK_EX); err == nil {
			if _, err = os.Stat(draft.Name()); err == nil {
				return draft, nil
			}
		}
		draft.Close()
		// A process that started just now may have cleared it before the lock.
		if !errors.Is(err, os.ErrNotExist) {
			return nil, errors.Join(err, remove(draft.Name()))
		}
	}
}

// clearDrafts spares the files that another process is still writing.
func (s *Store) clearDrafts() error {
	entries, err := os.ReadDir(s.draftDir())
	for _, entry := range entries {
		draft, gone := os.Open(filepath.Join(s.draftDir(), entry.Name()))
		if gone != nil {
			continue
		}
		if syscall.Flock(int(draft.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil {
			err = errors.Join(err, remove(draft.Name()))
		}
		draft.Close()
	}
	return err
}
