// Package export writes a served book or page as an EPUB, a zip for reading
// offline, or a PDF. It holds one page in memory at a time.
package export

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/content"
	"pressmark/internal/blob"
	"pressmark/internal/fault"
	"pressmark/internal/format/html5"
	"pressmark/internal/markup"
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

// entry is a line in the table of contents. A heading has no page.
type entry struct {
	title    string
	page     *leaf
	fragment string
	children []entry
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

func (e *edition) entries(nodes []content.Node) []entry {
	var entries []entry
	for _, n := range nodes {
		title := cmp.Or(strings.TrimSpace(n.Title), "Untitled")
		if n.Kind != content.Chapter {
			if l := e.leaf(n.UUID, title); l != nil {
				entries = append(entries, entry{title: title, page: l, children: sectionEntries(l, n.Sections)})
			}
		} else if children := e.entries(n.Contents); len(children) > 0 {
			entries = append(entries, chapterEntry(title, children))
		}
	}
	return entries
}

func (e *edition) leaf(id uuid.UUID, title string) *leaf {
	if _, served := e.Bodies[id]; served && e.byID[id] == nil {
		e.byID[id] = &leaf{id: id, number: len(e.leaves) + 1, title: title}
		e.leaves = append(e.leaves, e.byID[id])
	}
	return e.byID[id]
}

// chapterEntry makes one line of a chapter and an opening page of the same title.
func chapterEntry(title string, children []entry) entry {
	if first := children[0]; len(children) > 1 && first.page != nil && first.title == title &&
		!slices.ContainsFunc(first.children, func(e entry) bool { return e.page != nil && e.page != first.page }) {
		first.children = slices.Concat(first.children, children[1:])
		return first
	}
	return entry{title: title, children: children}
}

func sectionEntries(page *leaf, sections []content.Section) []entry {
	var entries []entry
	for _, s := range sections {
		e := entry{title: s.Title, page: page, fragment: html5.ID(s.Fragment), children: sectionEntries(page, s.Sections)}
		if e.fragment == "" && len(e.children) > 0 {
			e.page = nil
		}
		entries = append(entries, e)
	}
	return entries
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
