// Package intake reads an upload, checks it and turns it into a
// submission. It stores nothing until the whole upload has passed.
package intake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/epub"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
	"pressmark/internal/platform/blob"
)

// Limits bound what an upload may cost. A zero field takes its default.
type Limits struct {
	Unpacked int64 // bytes in all files
	Entries  int
	XML      xmltree.Limits
	Resource int64 // bytes in one file of an upload in the CNX format
	Text     int   // bytes in a title, name, keyword or identifier
	Message  int   // bytes in the publication message
	Manifest int64 // bytes in the metadata, trees and file lists of all works
}

// DefaultLimits gives the documented limits.
func DefaultLimits() Limits { return Limits{}.withDefaults() }

func (l Limits) withDefaults() Limits {
	return Limits{
		Unpacked: cmp.Or(l.Unpacked, 8<<30), Entries: cmp.Or(l.Entries, 100_000), XML: l.XML.WithDefaults(),
		Resource: cmp.Or(l.Resource, 50<<20), Text: cmp.Or(l.Text, 2000), Message: cmp.Or(l.Message, 64<<10),
		Manifest: cmp.Or(l.Manifest, 256<<20),
	}
}

// Options are the fields sent with an upload. An empty one was not given.
// An upload in the CNX format takes only Message, Recipe and Access.
type Options struct {
	Publisher                                 string
	Message, License, Recipe, Title, Language string
	Siglum, Scheme                            string
	Access                                    access.Level
	Replaces                                  uuid.UUID
}

// Upload is an EPUB, or files that a Format recognised.
type Upload struct {
	name      string
	file      *io.SectionReader
	container *epub.Container
	parts     []Part // as they were sent to a Format
	format    Format
	unpacked  *unpacker
	limits    Limits
}

// Open recognises a file by its content and reads its packages. The file must
// stay readable until Close.
func Open(file io.ReaderAt, size int64, name string, limits Limits) (*Upload, error) {
	u := &Upload{name: fileName(name), file: io.NewSectionReader(file, 0, size), limits: limits.withDefaults()}
	var err error
	u.container, err = epub.Open(file, size, epub.Limits{
		Archive: zipfile.Limits{Unpacked: u.limits.Unpacked, Entries: u.limits.Entries}, XML: u.limits.XML,
	})
	if err != nil {
		return nil, u.refusal(err)
	}
	if err := u.checkPackages(); err != nil {
		return nil, errors.Join(u.refusal(err), u.Close())
	}
	return u, nil
}

// refusal names the upload in an error that is meant for the caller, and
// begins it with the words that CNX clients look for.
func (u *Upload) refusal(err error) error {
	place := u.name + ": "
	if u.unpacked != nil && (u.unpacked.several || strings.HasPrefix(err.Error(), place)) {
		place = "" // the error names its own file
	}
	switch kind := fault.KindOf(err); {
	case kind == fault.Invalid && !errors.Is(err, epub.ErrDRM):
		return fault.New(kind, "Format not recognized. %s%w", place, err)
	case kind == fault.Invalid, kind == fault.TooLarge:
		return fault.New(kind, "%s%w", place, err)
	}
	return fmt.Errorf("read %s: %w", u.name, err)
}

func (u *Upload) checkPackages() error {
	if first := u.first(); u.Ordinary() {
		if len(first.Spine) == 0 {
			return fault.New(fault.Invalid, "%s has neither a spine nor a publicationMessage", first.Path)
		}
		return checkLength(u.limits.Text, first.Path, "identifier", first.Identifier)
	}
	for _, p := range u.container.Packages {
		if err := checkCNXPackage(p); err != nil {
			return err
		}
	}
	return checkLength(u.limits.Text, u.first().Path, "dc:creator", u.Publisher())
}

// Close removes the temporary files of an upload that came wrapped.
func (u *Upload) Close() error {
	if u.container == nil {
		return u.unpacked.close()
	}
	return u.container.Close()
}

func (u *Upload) first() *epub.Package { return u.container.Packages[0] }

// Ordinary reports whether the upload is not in the CNX format.
func (u *Upload) Ordinary() bool {
	return u.format != nil || !u.first().Metadata.Has("publicationMessage")
}

// Publisher is the account that an upload in the CNX format names.
func (u *Upload) Publisher() string {
	if u.Ordinary() {
		return ""
	}
	return plain(u.first().Metadata.Value("dc:creator"))
}

// Identifier is the package identifier of an ordinary EPUB, if it has one.
func (u *Upload) Identifier() string {
	if u.format != nil || !u.Ordinary() {
		return ""
	}
	return plain(u.first().Identifier)
}

// Read checks the whole upload. Only if it gives neither an error nor problems
// are the bodies, the files and the upload itself stored.
func (u *Upload) Read(ctx context.Context, blobs blob.Store, known Known, opts Options) (publication.Submission, error) {
	r := newReading(ctx, u, blobs, known, opts)
	defer r.stage.shelf.Close()
	switch {
	case u.format != nil:
		readFormat(r)
	case u.Ordinary():
		readOrdinary(r)
	default:
		readCNX(r)
	}
	r.finish()
	if r.err != nil {
		return publication.Submission{}, u.refusal(r.err)
	}
	return r.submission, nil
}
