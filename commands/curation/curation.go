// Package curation holds the use cases for published works: recipes
// and rebakes, takedowns, access levels, featured books and site messages.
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
	"pressmark/domain/rights"
)

// Archive is the index of published works.
type Archive interface {
	Published(ctx context.Context, id ident.Ident) (content.Published, access.Standing, error)
	Progress(ctx context.Context, id ident.Ident) (archive.Progress, error)
	Styled(ctx context.Context, printStyle string) ([]archive.Progress, error)
	ToWithdraw(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
	ToRestore(ctx context.Context, id uuid.UUID) (archive.Takedown, error)
}

// Works is the rest of the index: single versions, and access levels.
type Works interface {
	ToWithdrawVersion(ctx context.Context, id ident.Ident) (archive.Takedown, error)
	ToRestoreVersion(ctx context.Context, id ident.Ident) (archive.Takedown, error)
	ToChangeAccess(ctx context.Context, work uuid.UUID, level access.Level) (archive.Exposure, error)
}

// Rights is the index of permissions.
type Rights interface {
	Register(ctx context.Context, ids ...uuid.UUID) (rights.Register, error)
}

// Service holds what the use cases need.
type Service struct {
	Store   *commands.Store
	DB      *sqlx.DB // for locks that span processes
	Archive Archive
	Works   Works
	Rights  Rights
	Library commands.LibraryIDs // may be nil
	MaxBody int64
}
