package postgres

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// makeDataDir creates the missing folders and changes no existing one. Under
// root they can be passed through, though not listed, by PostgreSQL's user.
func makeDataDir(dataDir string) (string, error) {
	dir, err := filepath.Abs(dataDir)
	if err != nil {
		return "", err
	}
	if resolved, err := resolve(dir); !errors.Is(err, os.ErrNotExist) {
		return resolved, err
	}
	if _, err := makeDataDir(filepath.Dir(dir)); err != nil {
		return "", err
	}
	if err = os.Mkdir(dir, 0o700); err == nil && os.Geteuid() == 0 {
		err = os.Chmod(dir, 0o711)
	}
	if err != nil && !errors.Is(err, os.ErrExist) {
		return "", err
	}
	return resolve(dir)
}

func resolve(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

var errLocked = errors.New("the file is locked")

// tryFlock locks a file until it is closed here and in every process that
// inherited it.
func tryFlock(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("lock the data folder: %w", err)
	}
	if err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
		return file, nil
	}
	file.Close()
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errLocked
	}
	return nil, fmt.Errorf("lock %s: %w", path, err)
}
