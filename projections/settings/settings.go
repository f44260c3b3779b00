// Package settings is the read model of what administrators set: recipes,
// featured books and site messages.
package settings

import (
	"context"
	"slices"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/recipe"
	"pressmark/domain/recipe/builtin"
	"pressmark/domain/site"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

const schema = `
CREATE TABLE recipes (name text PRIMARY KEY, source text NOT NULL);
CREATE TABLE lists (name text PRIMARY KEY, items json NOT NULL);`

// Model builds the tables of settings.
func Model() projector.Model {
	return projector.Model{Name: recipe.Model, Version: 1, Schema: schema, Handler: projections.Each(apply, recipe.Events, site.Events)}
}

func apply(ctx context.Context, s projections.Step) error {
	const setList = `INSERT INTO lists VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET items = excluded.items`
	switch e := s.Event.(type) {
	case recipe.Registered:
		return s.Exec(ctx, `INSERT INTO recipes VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET source = excluded.source`, e.Name, e.Source)
	case site.BooksFeatured:
		return s.Exec(ctx, setList, "featured", projections.Rows(e.Books))
	case site.MessagesPosted:
		return s.Exec(ctx, setList, "messages", projections.Rows(e.Messages))
	}
	return nil
}

// Reader queries the model.
type Reader struct {
	DB    *sqlx.DB
	Blobs blob.Store
}

// Recipe finds the source registered for a print style, else the built-in one.
func (r Reader) Recipe(ctx context.Context, name string) (source []byte, found bool, err error) {
	var registered []blob.Hash
	if err := r.DB.SelectContext(ctx, &registered, `SELECT source FROM settings.recipes WHERE name = $1`, name); err != nil {
		return nil, false, err
	}
	if len(registered) == 0 {
		source, found = builtin.Recipe(name)
		return source, found, nil
	}
	source, err = blob.Bytes(ctx, r.Blobs, registered[0])
	return source, err == nil, err
}

// Recipes lists the names of the registered and the built-in recipes, sorted.
func (r Reader) Recipes(ctx context.Context) ([]string, error) {
	var names []string
	err := r.DB.SelectContext(ctx, &names, `SELECT name FROM settings.recipes`)
	names = append(names, builtin.Names()...)
	slices.Sort(names)
	return slices.Compact(names), err
}

// Featured is the list of featured books; nil if none was ever set.
func (r Reader) Featured(ctx context.Context) (books []site.Feature, err error) {
	err = r.list(ctx, "featured", &books)
	return books, err
}

// Messages lists the site's messages, expired ones too.
func (r Reader) Messages(ctx context.Context) (messages []site.Message, err error) {
	err = r.list(ctx, "messages", &messages)
	return messages, err
}

func (r Reader) list(ctx context.Context, name string, items any) error {
	return r.DB.QueryRowContext(ctx, `SELECT (SELECT items FROM settings.lists WHERE name = $1)`, name).Scan(projections.Into(items))
}
