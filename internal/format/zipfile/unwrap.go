package zipfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"

	"pressmark/internal/fault"
	"pressmark/internal/platform/spool"
)

// GzipType is what MediaType gives for a gzip file.
const GzipType = "application/gzip"

const (
	zipType = "application/zip"
	tarType = "application/x-tar"

	maxLayers = 4
)

// MediaType recognises a zip, gzip or tar file by its content.
func MediaType(file io.ReaderAt) string {
	var start [262]byte
	_, _ = file.ReadAt(start[:], 0) // a short file is of no type
	switch {
	case bytes.HasPrefix(start[:], []byte("PK\x03\x04")):
		return zipType
	case bytes.HasPrefix(start[:], []byte("\x1f\x8b")):
		return GzipType
	case bytes.HasSuffix(start[:], []byte("ustar")):
		return tarType
	}
	return ""
}

// Unwrapper opens archives inside archives, through temporary files that last
// until Close.
type Unwrapper struct {
	Limits Limits
	files  []*os.File
}

// Open opens a zip or a tar file, either of which may be gzipped.
func (u *Unwrapper) Open(file io.ReaderAt, size int64) (*Archive, error) {
	content := io.NewSectionReader(file, 0, size)
	switch MediaType(file) {
	case GzipType:
		return u.openUnpacked("gzip", func(w io.Writer) error { return u.gunzip(w, content) })
	case tarType:
		return u.openUnpacked("tar", func(w io.Writer) error { return u.tarToZip(w, content) })
	}
	return open(file, size, u.Limits)
}

// OpenEntry opens an entry that is an archive itself.
func (u *Unwrapper) OpenEntry(entry *Entry) (*Archive, error) {
	return u.openUnpacked("zip", entry.copyTo)
}

// Layers counts the archives that were unpacked on the way.
func (u *Unwrapper) Layers() int { return len(u.files) }

// Close removes the temporary files.
func (u *Unwrapper) Close() (err error) {
	for _, file := range u.files {
		err = errors.Join(err, file.Close())
	}
	u.files = nil
	return err
}

func (u *Unwrapper) openUnpacked(format string, unpack func(io.Writer) error) (*Archive, error) {
	if len(u.files) == maxLayers {
		return nil, fault.New(fault.Invalid, "it is wrapped in more than %d archives", maxLayers)
	}
	file, err := spool.File("")
	if err != nil {
		return nil, err
	}
	u.files = append(u.files, file)
	if err := unpack(file); err != nil {
		if isSystemError(err) || fault.KindOf(err) != fault.Internal {
			return nil, err
		}
		return nil, fault.New(fault.Invalid, "the %s file is cut off or damaged: %w", format, err)
	}
	size, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, err
	}
	return u.Open(file, size)
}

func (u *Unwrapper) gunzip(w io.Writer, packed io.Reader) error {
	content, err := gzip.NewReader(packed)
	if err != nil {
		return err
	}
	size, err := io.Copy(w, io.LimitReader(content, u.Limits.Unpacked+1))
	if size > u.Limits.Unpacked {
		return u.Limits.tooLarge()
	}
	return err
}

// tarToZip copies the regular files, so that one set of checks serves both.
func (u *Unwrapper) tarToZip(w io.Writer, packed io.Reader) error {
	from, to := tar.NewReader(packed), zip.NewWriter(w)
	remaining := u.Limits.Unpacked
	for count := 0; ; count++ {
		header, err := from.Next()
		switch {
		case errors.Is(err, io.EOF):
			return to.Close()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return err
		case count == u.Limits.Entries:
			return u.Limits.tooMany()
		case header.Size > remaining:
			return u.Limits.tooLarge()
		case header.Typeflag != tar.TypeReg:
			continue
		}
		remaining -= header.Size
		entry, err := to.CreateHeader(&zip.FileHeader{Name: header.Name})
		if err == nil {
			_, err = io.Copy(entry, from)
		}
		if err != nil {
			return err
		}
	}
}
