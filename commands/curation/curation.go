// Package curation holds the commands on what is published already: recipes
// and rebakes, takedowns, featured books and site messages.
package curation

import (
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/http/httpkit"
)

// Archive is the index of published works.
type Archive interface {
	Published(ctx context.Context, id ident.Ident) (content.Published, access.Standing, error)
	Progress(ctx context.Context, id ident.Ident) (archive.Progress, error)
	Styled(ctx context.Context, printStyle string) ([]archive.Progress, error)
	ToWithdraw(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
	ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
}

// Service runs the commands.
type Service struct {
	Store   *commands.Store
	DB      *sqlx.DB // for locks that span processes
	Archive Archive
	MaxBody int64
}

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	r.Post("/contents/{ident}/collate-content", httpkit.Only(s.postBake, access.Require()))
	r.Post("/contents/{ident}/baked", httpkit.Only(s.postBake, access.Require()))
	r.Put("/recipes/{name}", httpkit.Only(s.putRecipe, access.Require(access.Administrators)))
	r.Put("/withdrawals/{uuid}", httpkit.Only(s.putWithdrawal, access.Require(access.Moderating...)))
	r.Delete("/withdrawals/{uuid}", httpkit.Only(s.deleteWithdrawal, access.Require(access.Moderating...)))
	r.Put("/extras/featured", httpkit.Only(s.putFeatured, access.Require(access.Administrators)))
	r.Put("/extras/messages", httpkit.Only(s.putMessages, access.Require(access.Administrators)))
}
