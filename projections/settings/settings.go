// Package settings is the read model of what administrators set: recipes,
// featured books and site messages.
package settings

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/recipe"
	"pressmark/domain/recipe/builtin"
	"pressmark/domain/site"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

const schema = `
CREATE TABLE recipes (
	name    text,
	version integer, -- from 1
	source  text NOT NULL,
	actor   text NOT NULL,
	saved   timestamptz NOT NULL,
	PRIMARY KEY (name, version)
);
CREATE TABLE lists (name text PRIMARY KEY, items json NOT NULL);`

// Model builds the tables of settings.
func Model() projector.Model {
	return projector.Model{Name: recipe.Model, Version: 2, Schema: schema, Handler: projections.Each(apply, recipe.Events, site.Events)}
}

func apply(ctx context.Context, s projections.Step) error {
	const setList = `INSERT INTO lists VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET items = excluded.items`
	switch e := s.Event.(type) {
	case recipe.Registered:
		return s.Exec(ctx, `INSERT INTO recipes SELECT $1, count(*) + 1, $2, $3, $4 FROM recipes WHERE name = $1`, e.Name, e.Source, s.Actor, s.Time)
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
	versions, err := r.RecipeVersions(ctx, name)
	if err != nil || len(versions) == 0 {
		return nil, false, err
	}
	source, err = r.RecipeSource(ctx, name, versions[0])
	return source, err == nil, err
}

// RecipeVersion is one text that a recipe has had. Version 0 is the built-in one, which nobody saved.
type RecipeVersion struct {
	Version int        `db:"version" json:"version"`
	Saved   *time.Time `db:"saved" json:"saved"`
	By      string     `db:"actor" json:"by"`
	Source  blob.Hash  `db:"source" json:"-"`
}

// RecipeVersions lists the texts of a recipe, from the current one back. An unused name has none.
func (r Reader) RecipeVersions(ctx context.Context, name string) (versions []RecipeVersion, err error) {
	err = r.DB.SelectContext(ctx, &versions, `SELECT version, saved, actor, source FROM settings.recipes WHERE name = $1 ORDER BY version DESC`, name)
	if _, found := builtin.Recipe(name); found {
		versions = append(versions, RecipeVersion{})
	}
	return versions, err
}

// RecipeSource reads one of RecipeVersions.
func (r Reader) RecipeSource(ctx context.Context, name string, v RecipeVersion) ([]byte, error) {
	if v.Version == 0 {
		source, _ := builtin.Recipe(name)
		return source, nil
	}
	return blob.Bytes(ctx, r.Blobs, v.Source)
}

// EarlierRecipe reads the version of a recipe that a number names.
func (r Reader) EarlierRecipe(ctx context.Context, name, number string) ([]byte, error) {
	versions, err := r.RecipeVersions(ctx, name)
	if err != nil {
		return nil, err
	}
	for _, v := range versions {
		if strconv.Itoa(v.Version) == number {
			return r.RecipeSource(ctx, name, v)
		}
	}
	return nil, recipe.ErrNoVersion(name, number)
}

// Recipes lists the names of the registered and the built-in recipes, sorted.
func (r Reader) Recipes(ctx context.Context) ([]string, error) {
	var names []string
	err := r.DB.SelectContext(ctx, &names, `SELECT DISTINCT name FROM settings.recipes`)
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
