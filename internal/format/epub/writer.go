package epub

import (
	"archive/zip"
	"hash/crc32"
	"io"
	"strings"
	"time"

	"pressmark/internal/format/zipfile"
)

// Added is the attribute on an element that is in a written page only for
// reading systems, and is no part of the work.
const Added = "data-pressmark-added"

// Writer writes an EPUB container.
type Writer struct {
	zip       *zipfile.Writer
	checksums checksums
}

// NewWriter begins a container whose package will be at packagePath.
func NewWriter(out io.Writer, packagePath string, modified time.Time) (*Writer, error) {
	const mimetype, firstOf1980 = "application/epub+zip", 1<<5 | 1
	w := &Writer{zip: zipfile.NewWriter(out, modified)}
	// It is found at a fixed offset, so it can have no extra field.
	entry, err := w.zip.CreateRaw(&zip.FileHeader{
		Name: "mimetype", ReaderVersion: 20, CreatorVersion: 20, ModifiedDate: firstOf1980, //nolint:staticcheck // Modified adds an extra field
		CRC32:            crc32.ChecksumIEEE([]byte(mimetype)),
		CompressedSize64: uint64(len(mimetype)), UncompressedSize64: uint64(len(mimetype)),
	})
	if err == nil {
		_, err = io.WriteString(entry, mimetype)
	}
	if err != nil {
		return nil, err
	}
	return w, w.Add(containerPath, strings.NewReader(`<?xml version="1.0" encoding="UTF-8"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
<rootfiles><rootfile full-path="`+packagePath+`" media-type="application/oebps-package+xml"/></rootfiles>
</container>
`))
}

// Add writes a file.
func (w *Writer) Add(name string, content io.Reader) error {
	checksum := crc32.NewIEEE()
	err := w.zip.Add(name, io.TeeReader(content, checksum))
	w.checksums.add(name, checksum.Sum32())
	return err
}

// Close ends the container with its checksum and a label, for Container.Unmodified.
func (w *Writer) Close(label string) error {
	if err := w.zip.Add(checksumPath, strings.NewReader(w.checksums.text(label))); err != nil {
		return err
	}
	return w.zip.Close()
}
