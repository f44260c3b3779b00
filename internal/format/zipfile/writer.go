package zipfile

import (
	"archive/zip"
	"io"
	"path"
	"slices"
	"time"
)

// compressed lists the extensions of files that deflating would not shrink.
var compressed = []string{".jpg", ".png", ".gif", ".webp", ".avif", ".woff", ".woff2", ".mp3", ".m4a", ".ogg", ".mp4", ".webm", ".zip"}

// Writer streams a zip file, whose bytes depend only on what is added.
type Writer struct {
	*zip.Writer
	modified time.Time
}

// NewWriter gives every entry the same time.
func NewWriter(out io.Writer, modified time.Time) *Writer {
	if earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC); modified.Before(earliest) {
		modified = earliest
	}
	return &Writer{zip.NewWriter(out), modified.UTC()}
}

// Add writes a file.
func (w *Writer) Add(name string, content io.Reader) error {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: w.modified}
	if slices.Contains(compressed, path.Ext(name)) {
		header.Method = zip.Store
	}
	entry, err := w.CreateHeader(header)
	if err == nil {
		_, err = io.Copy(entry, content)
	}
	return err
}
