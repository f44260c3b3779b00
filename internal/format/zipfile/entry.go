package zipfile

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"sync/atomic"

	"pressmark/internal/fault"
)

// Entry is a file in an archive.
type Entry struct {
	Name string

	file     *zip.File
	verified atomic.Bool
}

// Size is the unpacked size. Reading fails if the archive misstates it.
func (e *Entry) Size() int64 { return int64(e.file.UncompressedSize64) }

// Checksum is the CRC-32 of the content. Reading fails if it is another.
func (e *Entry) Checksum() uint32 { return e.file.CRC32 }

// Open streams the content. Damage is a fault.Invalid that names the entry.
func (e *Entry) Open() (io.ReadCloser, error) {
	content, err := e.file.Open()
	if err != nil {
		return nil, e.explain(err)
	}
	return entryReader{content, e}, nil
}

// Verify reads the entry, unless that was done, to find damage.
func (e *Entry) Verify() error {
	if e.verified.Load() {
		return nil
	}
	return e.copyTo(io.Discard)
}

func (e *Entry) copyTo(w io.Writer) error {
	content, err := e.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	_, err = io.Copy(w, content)
	return err
}

func (e *Entry) explain(err error) error {
	cause := "its data is damaged"
	switch {
	case isSystemError(err):
		return err
	case errors.Is(err, zip.ErrChecksum):
		cause = "its checksum is wrong"
	case errors.Is(err, zip.ErrAlgorithm):
		cause = "it is packed with a method other than store or deflate"
	case errors.Is(err, zip.ErrFormat), errors.Is(err, io.ErrUnexpectedEOF):
		cause = "it is cut off, or not of the size that the archive states"
	}
	return fault.New(fault.Invalid, "%s cannot be unpacked: %s", e.Name, cause)
}

// isSystemError tells a failing disk from a bad archive.
func isSystemError(err error) bool {
	failure, ok := errors.AsType[*fs.PathError](err)
	return ok && failure.Op != "readat" // the operation that reports an impossible offset
}

type entryReader struct {
	io.ReadCloser
	entry *Entry
}

func (r entryReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	switch {
	case errors.Is(err, io.EOF):
		r.entry.verified.Store(true)
	case err != nil:
		err = r.entry.explain(err)
	}
	return n, err
}
