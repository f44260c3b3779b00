// Package collate bakes a book: it assembles the pages into one document, runs
// a recipe over that, and splits the result into pages again.
package collate

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync/atomic"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"pressmark/domain/content"
	"pressmark/internal/bake"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/background"
	"pressmark/internal/platform/blob"
)

// Limits stop a runaway recipe. Nodes and Bytes also bound the assembled book.
type Limits = bake.Limits

// DefaultLimits allow ten minutes and five million nodes.
func DefaultLimits() Limits { return Limits{}.WithDefaults() }

// Bake bakes one version of a book and stores the baked pages in blobs. A page
// of its tree that is not in pages was withdrawn. Warnings come back with an
// error too. A failure of the recipe or the book is a fault.Invalid or a
// fault.TooLarge; after any other error, trying again may work.
func Bake(ctx context.Context, blobs blob.Store, book content.Published, pages map[uuid.UUID]content.Published,
	r *bake.Recipe, limits Limits,
) (baked content.Bake, warnings []string, err error) {
	defer recoverAsFault(&err)
	assembled, err := Assemble(ctx, blobs, book, pages, limits)
	if err != nil {
		return content.Bake{}, nil, err
	}
	if warnings, err = Run(ctx, r, assembled.Root, bake.Options{Limits: limits}); err != nil {
		return content.Bake{}, warnings, err
	}
	baked, deadLinks, err := assembled.Split(ctx, blobs)
	return baked, append(warnings, deadLinks...), err
}

// Run runs a recipe over an assembled book, in place. Its messages name pages,
// and its warnings start with those of the recipe itself.
func Run(ctx context.Context, r *bake.Recipe, root *xmltree.Node, options bake.Options) (warnings []string, err error) {
	options.Describe = titlesOf(root).describe
	raised, err := r.Bake(ctx, root, options)
	for _, w := range append(r.Warnings(), raised...) {
		warnings = append(warnings, w.String())
	}
	return warnings, err
}

// recoverAsFault turns a panic into a permanent failure of this one bake, as a retry
// would panic again.
func recoverAsFault(err *error) {
	if caught := recover(); caught != nil {
		slog.Error("a bake panicked", "panic", caught, "stack", string(debug.Stack()))
		*err = fault.New(fault.Invalid, "the bake stopped on an error in Pressmark itself: %v", caught)
	}
}

// inParallel works on every item, with enough threads to keep all cores busy
// while some wait for storage.
func inParallel[T any](ctx context.Context, items []T, work func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	drain := func() (err error) {
		defer recoverAsFault(&err)
		for n := taken.Add(1); n <= int64(len(items)) && err == nil; n = taken.Add(1) {
			if err = ctx.Err(); err == nil {
				err = work(ctx, items[n-1])
			}
		}
		return err
	}
	for range min(len(items), 2*background.Cores) {
		group.Go(func() error { return background.Do(drain) })
	}
	return group.Wait()
}

// pageTitles holds the titles of a book's pages by id. They are read before a
// bake, because in the middle of one the tree can be in any state.
type pageTitles map[string]string

func titlesOf(root *xmltree.Node) pageTitles {
	titles := pageTitles{}
	titles.collect(root)
	return titles
}

func (titles pageTitles) collect(container *xmltree.Node) {
	for c := range container.Children() {
		if isPage(c) {
			titles[c.Attr("id")] = plainTitle(c)
		} else if isContainer(c) || c.Local == "body" {
			titles.collect(c)
		}
	}
}

// describe names an element and the page that it comes from, which the nearest
// id tells even after the element has moved.
func (titles pageTitles) describe(n *xmltree.Node) string {
	for holder := n; holder != nil; holder = holder.Parent {
		page, id, assembled := splitID(holder.Attr("id"))
		if !assembled {
			page = id
		}
		if title, known := titles[page]; known && page != "" {
			return fmt.Sprintf("%s of the page %q (%s)", bake.Describe(n), title, page)
		}
	}
	return bake.Describe(n)
}

// describePart names a page or container of a baked book.
func describePart(n *xmltree.Node) string {
	if title := plainTitle(n); title != "" {
		return fmt.Sprintf("%q (%s)", title, bake.Describe(n))
	}
	return bake.Describe(n)
}

func plainTitle(n *xmltree.Node) string {
	if title := metadataField(n, "document-title"); title != nil {
		return markup.TextOf(title)
	}
	return ""
}
