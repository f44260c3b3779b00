// Package drafts lets people write, correct and adapt books, and lets readers suggest
// corrections. Publishing a draft opens a publication, as an upload does.
package drafts

import (
	"cmp"
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/commands/publishing"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
)

// Archive is the index of published works.
type Archive interface {
	Find(ctx context.Context, ids ...ident.Ident) (map[ident.Ident]archive.Found, error)
	Released(ctx context.Context, work uuid.UUID) (map[int64]ident.Version, error)
	Behind(ctx context.Context, user string) ([]archive.Named, error)
}

// Rights is the index of permissions.
type Rights interface {
	Register(ctx context.Context, ids ...uuid.UUID) (rights.Register, error)
	Permitted(ctx context.Context, user string, among []uuid.UUID) ([]uuid.UUID, error)
}

// Baker bakes a book with its recipe, into blobs. It reports false if the book has none.
type Baker func(ctx context.Context, blobs blob.Store, book content.Published, pages map[uuid.UUID]content.Published) (_ content.Bake, baked bool, err error)

// Limits bound what people may keep here. Zero is no limit.
type Limits struct {
	DraftBytes  int64 // the edited pages and the pictures of one draft
	Suggestions int   // from one reader in an hour
}

// Service holds what the use cases need.
type Service struct {
	Store      *commands.Store
	DB         *sqlx.DB
	Publishing *publishing.Service
	Archive    Archive
	Rights     Rights
	Bake       Baker
	Cache      *cache.Cache // for previews
	Site       httpkit.Site
	Limits     Limits
}

func requireUser(ctx context.Context, caller access.Caller) (context.Context, error) {
	ctx, err := commands.Authorize(ctx, caller)
	if err == nil && caller.User == "" {
		err = fault.New(fault.Forbidden, "This key names no user, and only people have drafts and suggest corrections.")
	}
	return ctx, err
}

// mayPublish is false for an unused id.
func (s *Service) mayPublish(ctx context.Context, caller access.Caller, work uuid.UUID) (bool, error) {
	register, err := s.Rights.Register(ctx, work)
	_, known := register[work]
	return known && register.MayPublish(caller.User, work), err
}

// readable finds a version, or the head, that the caller may read.
func (s *Service) readable(ctx context.Context, caller access.Caller, id ident.Ident, what string) (archive.Found, error) {
	all, err := s.Archive.Find(ctx, id)
	found, exists := all[id]
	if err != nil || !exists {
		return found, cmp.Or(err, access.Hidden.Refusal(what))
	}
	return found, access.Decide(caller, found.Standing).Refusal(what)
}

// Open gives a book's draft. A published book that has none gets one when it is first changed.
func (s *Service) Open(ctx context.Context, caller access.Caller, book uuid.UUID) (*Book, error) {
	return s.update(ctx, caller, book, func(*Book) error { return nil })
}

// update loads a draft, changes it and saves it. It starts again if another request has saved it meanwhile.
func (s *Service) update(ctx context.Context, caller access.Caller, book uuid.UUID, change func(*Book) error) (*Book, error) {
	ctx, err := requireUser(ctx, caller)
	if err != nil {
		return nil, err
	}
	if may, err := s.mayPublish(ctx, caller, book); err != nil {
		return nil, err
	} else if !may {
		return nil, fault.New(fault.NotFound, "There is no such draft, or you may not publish its book.")
	}
	for {
		b, err := s.load(ctx, caller, book)
		if err == nil {
			err = change(b)
		}
		if err == nil {
			err = b.save(ctx)
		}
		if !errors.Is(err, errRaced) {
			return b, err
		}
	}
}
