package drafts

import (
	"cmp"
	"context"
	"io"
	"sync/atomic"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/draft"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/memory"
)

// Preview is a draft as readers would see it. It is shared, and never changed.
type Preview struct {
	Contents []content.Node
	// Bodies has each page's document, in Blobs. One that cannot be read has none.
	Bodies map[uuid.UUID]blob.Hash
	Blobs  blob.Store
	// Copies leads from a page's key to its copy.
	Copies map[uuid.UUID]uuid.UUID
	// Problem says why it could not be baked, if so.
	Problem string
}

// Preview bakes the draft in memory, once for each state that it and its pages are in.
func (b *Book) Preview(ctx context.Context) (*Preview, error) {
	state, sources := []any{b.State(), b.Head.Ident()}, []uuid.UUID{b.ID}
	for _, p := range b.inOrder() {
		state, sources = append(state, p.Held.Ident(), p.Refusal == nil), append(sources, p.Held.UUID)
	}
	key := cache.Key{Kind: "preview", Name: b.ID.String() + draft.Revision(state...)}
	return cache.Keep(ctx, b.s.Cache, key, sources, func() (p *Preview, size int64, err error) {
		err = memory.Run(ctx, func(ctx context.Context) (err error) {
			blobs := &scratch{Store: b.s.Store.Blobs}
			p, err = b.preview(ctx, blobs)
			size = blobs.size.Load()
			return err
		})
		return p, size, err
	})
}

func (b *Book) preview(ctx context.Context, blobs blob.Store) (*Preview, error) {
	edit, err := b.edit(ctx, "")
	if err != nil {
		return nil, err
	}
	edit.Unchecked = true
	submission, err := b.s.Publishing.TryEdit(ctx, b.caller, edit, blobs)
	if err == nil && len(submission.Problems) > 0 {
		err = fault.New(fault.Conflict, "%s", submission.Problems[0].Message)
	}
	if err != nil {
		return nil, err
	}
	versions := archive.Preview(submission.Works)
	book, pages := versions[len(versions)-1], map[uuid.UUID]content.Published{}
	for _, page := range edit.Pages {
		pages[page.Held.UUID] = page.Held
	}
	for _, page := range versions {
		pages[page.UUID] = page
	}
	p := &Preview{Contents: book.Contents, Bodies: map[uuid.UUID]blob.Hash{}, Blobs: blobs, Copies: content.Copies(book.Contents)}
	for id, page := range pages {
		p.Bodies[id] = page.Body
	}
	switch bake, baked, err := b.s.Bake(ctx, blobs, book, pages); {
	case fault.Is(err, fault.Invalid):
		p.Problem = err.Error()
	case err != nil:
		return nil, err
	case baked:
		p.Contents = bake.Contents
		for _, page := range bake.Pages {
			p.Bodies[page.Ident.UUID] = page.Body
		}
	}
	return p, nil
}

// Find gives the id of a page, which may be named by its key; uuid.Nil if the preview has no such page.
func (p *Preview) Find(id uuid.UUID) uuid.UUID {
	page := cmp.Or(p.Copies[id], id)
	for node := range content.Leaves(p.Contents) {
		if node.UUID == page {
			return page
		}
	}
	return uuid.Nil
}

// scratch reads what is stored, and keeps in memory what is put.
type scratch struct {
	blob.Store
	own  blob.Memory
	size atomic.Int64
}

func (s *scratch) Put(ctx context.Context, r io.Reader) (blob.Info, error) {
	info, err := s.own.Put(ctx, r)
	if s.size.Add(info.Size); err == nil {
		err = memory.Hold(ctx, "Previewing the book", info.Size)
	}
	return info, err
}

func (s *scratch) Open(ctx context.Context, hash blob.Hash) (io.ReadSeekCloser, error) {
	if file, err := s.own.Open(ctx, hash); err == nil {
		return file, nil
	}
	return s.Store.Open(ctx, hash)
}
