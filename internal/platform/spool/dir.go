package spool

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// Use says what a temporary folder is for, and starts its name.
type Use string

// The uses.
const (
	Browser   Use = "pressmark-chromium-"
	Decoder   Use = "pressmark-image-"
	Converter Use = "pressmark-converter-"
)

// swept also has the files that a death can catch while they have a name.
var swept = []string{string(Browser), string(Decoder), string(Converter), "pressmark-export-", filePrefix}

const (
	lockName = "pressmark.lock"
	// unlockedLife is how long a thing without a lock is left: an earlier release may be using it.
	unlockedLife = time.Hour
)

// Dir makes a temporary folder for another program, which needs files with names.
// It is locked for as long as this process lives, so that Sweep can tell a leftover.
func Dir(use Use) (path string, remove func(), err error) {
	if path, err = os.MkdirTemp("", string(use)); err != nil {
		return "", nil, err
	}
	lock, err := os.CreateTemp(path, "")
	remove = func() { _, _ = os.RemoveAll(path), lock.Close() } // what stays is swept later
	if err == nil {
		err = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX)
	}
	if err == nil { // only now may Sweep find it
		err = os.Rename(lock.Name(), filepath.Join(path, lockName))
	}
	if err != nil {
		remove()
	}
	return path, remove, err
}

// Sweep removes what this user's dead processes left in the temporary folder.
func Sweep() error {
	entries, err := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		ours := slices.ContainsFunc(swept, func(prefix string) bool { return strings.HasPrefix(entry.Name(), prefix) })
		if path := filepath.Join(os.TempDir(), entry.Name()); ours && abandoned(path) {
			err = errors.Join(err, os.RemoveAll(path))
		}
	}
	return err
}

func abandoned(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || info.Mode()&fs.ModeSymlink != 0 {
		return false
	}
	if stat, ok := info.Sys().(*syscall.Stat_t); !ok || int(stat.Uid) != os.Geteuid() {
		return false
	}
	lock, err := os.OpenFile(filepath.Join(path, lockName), os.O_RDWR, 0)
	if err != nil {
		return time.Since(info.ModTime()) > unlockedLife
	}
	defer lock.Close()
	return syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
}
