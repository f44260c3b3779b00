// Package epub reads and writes the container, packages and tables of contents
// of EPUB 2 and 3. It tolerates what reading systems tolerate.
package epub

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
	"pressmark/internal/platform/memory"
)

const containerPath = "META-INF/container.xml"

// Limits bound what a file may cost.
type Limits struct {
	Archive zipfile.Limits
	XML     xmltree.Limits
}

// Container is an open EPUB file.
type Container struct {
	// Packages has at least one package.
	Packages []*Package

	ctx        context.Context // whose scope holds the memory of what is read
	unwrapper  zipfile.Unwrapper
	archive    *zipfile.Archive
	folder     string // the folder in the archive that holds META-INF
	limits     xmltree.Limits
	obfuscated map[*zipfile.Entry]obfuscation
}

// Open reads the container and its packages. The EPUB may be inside a zip, tar
// or gzip file, packed or as a folder.
func Open(ctx context.Context, file io.ReaderAt, size int64, limits Limits) (*Container, error) {
	c := &Container{ctx: ctx, unwrapper: zipfile.Unwrapper{Limits: limits.Archive}, limits: limits.XML.WithDefaults()}
	archive, err := c.unwrapper.Open(file, size)
	if err == nil {
		err = c.enter(archive)
	}
	if err == nil {
		err = memory.Hold(ctx, "the list of its files", c.archive.Cost())
	}
	if err == nil {
		err = c.readPackages()
	}
	if err == nil {
		err = c.readEncryption()
	}
	if err != nil {
		_ = c.Close() // the first error is the one to report
		return nil, err
	}
	return c, nil
}

// Close removes the temporary files of a wrapped EPUB.
func (c *Container) Close() error { return c.unwrapper.Close() }

// Wrapped reports whether the file holds the EPUB, and is not one itself.
func (c *Container) Wrapped() bool { return c.folder != "" || c.unwrapper.Layers() > 0 }

// Entries lists every file in the archive.
func (c *Container) Entries() []*zipfile.Entry { return c.archive.Entries }

func (c *Container) enter(archive *zipfile.Archive) error {
	c.archive = archive
	if archive.Find(containerPath) != nil {
		return nil
	}
	folders, packed := candidates(archive)
	switch {
	case len(folders) == 1:
		c.folder = folders[0]
		return nil
	case len(folders) == 0 && len(packed) == 1:
		inner, err := c.unwrapper.OpenEntry(packed[0])
		if err != nil {
			return fmt.Errorf("%s: %w", packed[0].Name, err)
		}
		return c.enter(inner)
	case len(folders)+len(packed) > 1:
		return fault.New(fault.Invalid, "it holds %d EPUBs; send each by itself", len(folders)+len(packed))
	}
	return fault.New(fault.Invalid, "it is not an EPUB, as it has no %s", containerPath)
}

func candidates(archive *zipfile.Archive) (folders []string, packed []*zipfile.Entry) {
	for _, entry := range archive.Entries {
		switch folder := len(entry.Name) - len(containerPath); {
		case folder > 0 && strings.EqualFold(entry.Name[folder-1:], "/"+containerPath):
			folders = append(folders, entry.Name[:folder])
		case strings.EqualFold(path.Ext(entry.Name), ".epub"), len(archive.Entries) == 1 && isArchive(entry):
			packed = append(packed, entry)
		}
	}
	return folders, packed
}

func isArchive(entry *zipfile.Entry) bool {
	content, err := entry.Open()
	if err != nil {
		return false
	}
	defer content.Close()
	start, _ := io.ReadAll(io.LimitReader(content, 512)) // damage is reported when it is opened
	return zipfile.MediaType(bytes.NewReader(start)) != ""
}

func (c *Container) readPackages() error {
	root, err := c.Parse(c.Locate("", containerPath))
	if err != nil {
		return err
	}
	seen := map[*zipfile.Entry]bool{}
	for n := range root.Descendants() {
		kind, name := n.Attr("media-type"), n.Attr("full-path")
		isPackage := kind == "" || strings.Contains(kind, "oebps-package") || strings.EqualFold(path.Ext(name), ".opf")
		if n.Local != "rootfile" || name == "" || !isPackage {
			continue
		}
		file := c.Locate("", name)
		if seen[file.Entry] {
			continue
		}
		seen[file.Entry] = true
		p, err := c.readPackage(file)
		if err != nil {
			return err
		}
		c.Packages = append(c.Packages, p)
	}
	if len(c.Packages) == 0 {
		return fault.New(fault.Invalid, "%s has no rootfile that names a package", containerPath)
	}
	return nil
}

// File is what a reference inside the container names.
type File struct {
	Path  string         // from the container's root, decoded
	Entry *zipfile.Entry // nil if there is no such file
}

// Locate follows a relative reference in the file at base. It never leaves
// the container.
func (c *Container) Locate(base, reference string) File {
	reference = strings.ReplaceAll(strings.TrimSpace(reference), `\`, "/")
	bare, _, _ := strings.Cut(reference, "#")
	bare, _, _ = strings.Cut(bare, "?")
	// People also write a name as it is, with its "%" or "#".
	for _, name := range []string{Unescape(bare), bare, reference} {
		if file := c.at(base, name); file.Entry != nil {
			return file
		}
	}
	return c.at(base, Unescape(bare))
}

func (c *Container) at(base, name string) File {
	switch {
	case name == "":
		name = base
	case !strings.HasPrefix(name, "/"):
		name = path.Dir(base) + "/" + name
	}
	name = path.Join("/", name)[1:]
	return File{Path: norm.NFC.String(name), Entry: c.archive.Find(c.folder + name)}
}

// Unescape undoes percent-encoding, if that gives text.
func Unescape(text string) string {
	plain, err := url.PathUnescape(text)
	if err != nil || plain != strings.ToValidUTF8(plain, "") || strings.Contains(plain, "\x00") {
		return text
	}
	return plain
}

// Bytes reads a document or a style sheet, and holds the memory for the work on it.
func (c *Container) Bytes(file File, estimate memory.Estimate) ([]byte, error) {
	if file.Entry == nil {
		return nil, MissingFileError(file)
	}
	if file.Entry.Size() > c.limits.MaxBytes {
		return nil, fault.New(fault.TooLarge, "%s passes the limit of %d bytes for one document", file.Entry.Name, c.limits.MaxBytes)
	}
	return memory.Load(c.ctx, file.Path, file.Entry.Size(), file.Entry.Open, estimate)
}

// MissingFileError returns the error for a required file that is not in the archive.
func MissingFileError(file File) error {
	return fault.New(fault.Invalid, "%s is missing from the archive", file.Path)
}

// Parse reads an XML file. Its errors name the file.
func (c *Container) Parse(file File) (*xmltree.Node, error) {
	root, _, err := c.ParseStyled(file)
	return root, err
}

// ParseStyled is Parse that also gives the style sheets that the file names before its root.
func (c *Container) ParseStyled(file File) (root *xmltree.Node, sheets []string, err error) {
	data, err := c.Bytes(file, xmltree.Cost)
	if err != nil {
		return nil, nil, err
	}
	if root, sheets, err = xmltree.ParseStyled(data, c.limits); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return root, sheets, nil
}

// find returns the first element inside n with this name, in any namespace.
func find(n *xmltree.Node, local string) *xmltree.Node {
	return n.Find(func(e *xmltree.Node) bool { return strings.EqualFold(e.Local, local) })
}
