package epub

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"time"

	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
)

// AddedAttr is the attribute on an element that is in a written page only for
// reading systems, and is no part of the work.
const AddedAttr = "data-pressmark-added"

// ColophonPath is the page of a written EPUB that credits the work, and is no part of it.
const ColophonPath = "EPUB/pressmark-credits.xhtml"

// IsColophon reports whether a file is at ColophonPath.
func (c *Container) IsColophon(f File) bool {
	return f.Entry != nil && f.Entry == c.Locate("", ColophonPath).Entry
}

// These name the meta elements in which a written page states its own credit.
const (
	PageSource  = "dcterms.source"
	PageLicense = "dcterms.license"
	PageRole    = "marcrel." // and a MARC relator code
)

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
		Name: "mimetype", ReaderVersion: 20, CreatorVersion: 20, ModifiedDate: firstOf1980, //nolint:staticcheck,nolintlint // Modified adds an extra field; only newer linters object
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

// Close ends the container.
func (w *Writer) Close() error { return w.zip.Close() }

// CloseExport ends the container with its checksum and a label, for Container.Exported and Container.Unmodified.
func (w *Writer) CloseExport(label string) error {
	if err := w.zip.Add(checksumPath, strings.NewReader(w.checksums.text(label))); err != nil {
		return err
	}
	return w.Close()
}

// A checksum over all files shows whether an EPUB was edited since it was written,
// however it was repacked. It detects accidental changes, not forgery.
const checksumPath = "META-INF/pressmark-seal.txt"

type checksums []string

func (s *checksums) add(name string, checksum uint32) {
	*s = append(*s, fmt.Sprintln(name, checksum))
}

func (s checksums) text(label string) string {
	slices.Sort(s)
	return fmt.Sprintf("%s\n%x\n", label, sha256.Sum256([]byte(strings.Join(s, ""))))
}

// Exported reports whether CloseExport ended this EPUB, whatever was edited since.
func (c *Container) Exported() bool { return c.Locate("", checksumPath).Entry != nil }

// Unmodified reports whether CloseExport ended this EPUB with label, and its files
// are still the same.
func (c *Container) Unmodified(label string) bool {
	file := c.Locate("", checksumPath)
	stated, err := c.Bytes(file, xmltree.Cost)
	if err != nil {
		return false
	}
	var s checksums
	for _, entry := range c.archive.Entries {
		if name, inside := strings.CutPrefix(entry.Name, c.folder); inside && entry != file.Entry && name != "mimetype" {
			s.add(name, entry.Checksum())
		}
	}
	return string(stated) == s.text(label)
}
