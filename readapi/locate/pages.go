package locate

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/projections/archive"
)

// Page is a page as it reads in one tree of a book.
type Page struct {
	content.Node
	Body blob.Hash
}

// Pages lists the pages of a published book's served tree that the caller may
// see, in reading order, each once. Withdrawn pages are left out.
func (l Locator) Pages(ctx context.Context, book Found) ([]Page, error) {
	placements, err := l.Archive.Placements(ctx, book.Version.Ident(), book.Version.Baked())
	if err != nil {
		return nil, err
	}
	bodies := map[uuid.UUID]blob.Hash{}
	for _, p := range placements {
		if p.Page == nil || access.Decide(access.CallerOf(ctx), p.Page.Standing).Visible() {
			bodies[p.Ident.UUID] = p.Body
		}
	}
	var pages []Page
	for node := range content.Leaves(book.Version.Tree(true)) {
		if body, visible := bodies[node.UUID]; visible {
			pages = append(pages, Page{Node: node, Body: body})
			delete(bodies, node.UUID)
		}
	}
	return pages, nil
}

// Placed finds a page in a book's baked tree or, if that is not wanted or does
// not exist, in its raw tree.
func (l Locator) Placed(ctx context.Context, book Found, baked bool, page ident.Ref) (archive.Placement, error) {
	if book.Preview != nil {
		return l.placedInPreview(ctx, book, page)
	}
	placement, found, err := l.Archive.Placement(ctx, book.Version.Ident(), baked && book.Version.Baked(), page)
	switch {
	case err != nil:
		return placement, err
	case !found:
		return placement, errNotInBook(book)
	case placement.Page != nil:
		_, err = Admit(ctx, *placement.Page)
	}
	return placement, err
}

func errNotInBook(book Found) error {
	return fault.New(fault.NotFound, "The book %s has no such page.", book.Version.Ident())
}

// Chapter finds a chapter or unit in a book's tree.
func Chapter(book archive.Version, baked bool, ref ident.Ref) (content.Node, bool) {
	for node := range content.Walk(book.Tree(baked)) {
		if node.Kind == content.Chapter && Matches(node, ref) {
			return node, true
		}
	}
	return content.Node{}, false
}

// Matches reports whether ref names the node, in its version if ref has one.
func Matches(node content.Node, ref ident.Ref) bool {
	return ref.Names(node.UUID) && (ref.Version.IsZero() || ref.Version == node.Version)
}
