// Package curation holds the use cases for published works: recipes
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
)

// Archive is the index of published works.
type Archive interface {
	Published(ctx context.Context, id ident.Ident) (content.Published, access.Standing, error)
	Progress(ctx context.Context, id ident.Ident) (archive.Progress, error)
	Styled(ctx context.Context, printStyle string) ([]archive.Progress, error)
	ToWithdraw(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
	ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
}

// Service holds what the use cases need.
type Service struct {
	Store   *commands.Store
	DB      *sqlx.DB // for locks that span processes
	Archive Archive
	Library commands.LibraryIDs // may be nil
	MaxBody int64
}
