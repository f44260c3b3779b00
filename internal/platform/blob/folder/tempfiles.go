package folder

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
)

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
