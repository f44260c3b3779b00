// Package export writes a served book or page as an EPUB, a zip for reading
// offline, or a PDF. It holds one page in memory at a time.
package export

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/format/html5"
	"pressmark/internal/format/markup"
	"pressmark/internal/platform/blob"
)

// Source is one version of a work as it is served.
type Source struct {
	Work content.Published
	// Contents is the served tree, baked or raw. A page has one node.
	Contents []content.Node
	// Bodies has the pages' documents. A page that is missing was withdrawn,
	// and is left out.
	Bodies map[uuid.UUID]blob.Hash
	// Resources has the files that may go into the export, by SHA-1.
	Resources map[string]content.Resource
	// PublicURL is where the links lead that leave the work. Without it they
	// become plain text.
	PublicURL string
}

// edition is what the three formats share: the pages, the table of contents
// and the files in use.
type edition struct {
	Source
	ctx   context.Context
	blobs blob.Store

	leaves   []*leaf
	byID     map[uuid.UUID]*leaf
	contents []entry
	files    map[string]*file // by SHA-1; nil for one that cannot be had
	used     []*file
	err      error // the first from looking at a file
}

// leaf is a page of the edition.
type leaf struct {
	id     uuid.UUID
	number int
	title  string // markup
	ids    markup.Names
}

// existing is id if the page has it, else empty.
func (l *leaf) existing(id string) string {
	if l.ids[id] {
		return id
	}
	return ""
}

// newEdition reads every page once, as a link is kept only if its target exists.
func newEdition(ctx context.Context, blobs blob.Store, s Source) (*edition, error) {
	e := &edition{Source: s, ctx: ctx, blobs: blobs, byID: map[uuid.UUID]*leaf{}, files: map[string]*file{}}
	if e.contents = e.entries(s.Contents); len(e.leaves) == 0 {
		return nil, fault.New(fault.Gone, "%s has no page left to export", s.Work.Ident())
	}
	for _, l := range e.leaves {
		p, err := e.load(l)
		if err != nil {
			return nil, err
		}
		l.ids = p.ids()
	}
	return e, nil
}

func (e *edition) language() string {
	if tag := strings.ReplaceAll(e.Work.Metadata.Language, "_", "-"); html5.IsLanguage(tag) {
		return tag
	}
	return "und"
}

// open streams a blob until the context ends.
func (e *edition) open(hash blob.Hash) (io.ReadCloser, error) {
	data, err := e.blobs.Open(e.ctx, hash)
	if err != nil {
		return nil, fmt.Errorf("export %s: %w", e.Work.Ident(), err)
	}
	return interruptible{data, e.ctx}, nil
}

type interruptible struct {
	io.ReadCloser
	ctx context.Context
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.ReadCloser.Read(p)
}
