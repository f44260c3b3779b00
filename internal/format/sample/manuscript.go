package sample

import (
	"archive/zip"
	"bytes"
	"embed"
	"errors"
	"io/fs"
	"path"
)

//go:embed manuscript
var manuscript embed.FS

// Manuscript returns the textbook as its author would keep it: a zip of a folder of Markdown.
func Manuscript() ([]byte, error) {
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	err := archive.AddFS(manuscript)
	figures, listErr := resources()
	for _, name := range figures {
		data, readErr := fs.ReadFile(files, path.Join("textbook/resources", name))
		entry, createErr := archive.Create(path.Join("manuscript/images", name))
		if err = errors.Join(err, readErr, createErr); err == nil {
			_, err = entry.Write(data)
		}
	}
	err = errors.Join(err, listErr, archive.Close())
	return zipped.Bytes(), err
}
