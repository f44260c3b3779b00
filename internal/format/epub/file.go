package epub

import (
	"fmt"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
)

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

// Bytes reads a document or a style sheet.
func (c *Container) Bytes(file File) ([]byte, error) {
	if file.Entry == nil {
		return nil, Missing(file)
	}
	return file.Entry.Bytes(c.limits.MaxBytes)
}

// Missing returns the error for a required file that is not in the archive.
func Missing(file File) error {
	return fault.New(fault.Invalid, "%s is missing from the archive", file.Path)
}

// Parse reads an XML file. Its errors name the file.
func (c *Container) Parse(file File) (*xmltree.Node, error) {
	data, err := c.Bytes(file)
	if err != nil {
		return nil, err
	}
	root, err := xmltree.Parse(data, c.limits)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	return root, nil
}

// find returns the first element inside n with this name, in any namespace.
func find(n *xmltree.Node, local string) *xmltree.Node {
	return n.Find(func(e *xmltree.Node) bool { return strings.EqualFold(e.Local, local) })
}
