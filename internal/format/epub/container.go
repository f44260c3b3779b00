// Package epub reads and writes the container, packages and tables of contents
// of EPUB 2 and 3. It tolerates what reading systems tolerate.
package epub

import (
	"bytes"
	"fmt"
	"io"
	"path"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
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

	unwrapper  zipfile.Unwrapper
	archive    *zipfile.Archive
	folder     string // the folder in the archive that holds META-INF
	limits     xmltree.Limits
	obfuscated map[*zipfile.Entry]obfuscation
}

// Open reads the container and its packages. The EPUB may be inside a zip, tar
// or gzip file, packed or as a folder.
func Open(file io.ReaderAt, size int64, limits Limits) (*Container, error) {
	c := &Container{unwrapper: zipfile.Unwrapper{Limits: limits.Archive}, limits: limits.XML.WithDefaults()}
	archive, err := c.unwrapper.Open(file, size)
	if err == nil {
		err = c.enter(archive)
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
