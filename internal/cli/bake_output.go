package cli

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"pressmark/internal/xmltree"
)

const standardOutput = "-"

func (j *bakeJob) write(root *xmltree.Node) error {
	if j.out == standardOutput {
		return xmltree.Write(j.stdout, root)
	}
	existing, err := os.Stat(j.out)
	if err != nil {
		return replaceWithTree(j.out, 0o666, root)
	}
	if !existing.Mode().IsRegular() {
		return writeTree(j.out, os.O_WRONLY, 0, root) // a pipe or a device must stay one
	}
	target, err := filepath.EvalSymlinks(j.out)
	if err != nil {
		return err
	}
	return replaceWithTree(target, existing.Mode().Perm(), root)
}

// replaceWithTree writes beside path and renames, so that nobody sees half a file.
func replaceWithTree(path string, mode fs.FileMode, root *xmltree.Node) error {
	draft := filepath.Join(filepath.Dir(path), ".bake-"+rand.Text())
	defer os.Remove(draft)
	if err := writeTree(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode, root); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func writeTree(path string, flag int, mode fs.FileMode, root *xmltree.Node) error {
	file, err := os.OpenFile(path, flag, mode)
	if err != nil {
		return errors.Unwrap(err) // the caller names the file, and a draft's name would only confuse
	}
	return errors.Join(xmltree.Write(file, root), file.Close())
}
