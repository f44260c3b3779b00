package app

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"strings"
)

// standardOutput is the file name that means stdout.
const standardOutput = "-"

// replaceFile writes beside path and renames, so that nobody sees half a file.
func replaceFile(path string, mode fs.FileMode, write func(*os.File) error) error {
	temp, err := os.OpenFile(path+".partial-"+rand.Text()[:10], os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return errors.Unwrap(err) // the caller names the file, and the temporary name would only confuse
	}
	defer os.Remove(temp.Name())
	if err := errors.Join(write(temp), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

// walkVisible visits each file below a folder, and each failure to list one. It
// leaves out hidden files and folders, such as .git.
func walkVisible(folder string, visit func(name string, err error) error) error {
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return visit(name, err)
		}
		switch hidden := name != "." && strings.HasPrefix(entry.Name(), "."); {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden || entry.IsDir():
			return nil
		}
		return visit(name, nil)
	})
}
