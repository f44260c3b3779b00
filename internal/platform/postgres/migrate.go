package postgres

import (
	"context"
	"embed"
	"fmt"
	"io/fs"

	"github.com/jmoiron/sqlx"
	"github.com/pressly/goose/v3"
)

//go:embed migrations/*.sql
var migrations embed.FS

// Migrate brings the ordinary tables up to date. Several processes may call
// it at once.
func Migrate(ctx context.Context, db *sqlx.DB) error {
	// goose's own lock would come too late: it creates its table first.
	lock, err := Lock(ctx, db, "migrate")
	if err != nil {
		return err
	}
	defer lock.Release()
	provider, err := newProvider(db)
	if err == nil {
		_, err = provider.Up(ctx)
	}
	if err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

func newProvider(db *sqlx.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectPostgres, db.DB, files)
}
