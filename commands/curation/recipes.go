package curation

import (
	"cmp"
	"context"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/internal/bake"
	"pressmark/internal/platform/blob"
)

// booksPerEvent keeps a rebake of every book within the size of an event.
const booksPerEvent = 5000

var recipes = commands.Aggregate[recipe.Registered]{Events: recipe.Events, Evolve: recipe.Evolve}

// SaveRecipe registers the recipe of a print style.
type SaveRecipe struct {
	Caller access.Caller
	Name   string
	Source []byte
	Rebake bool // the books that have this print style
}

// SavedRecipe is the result of SaveRecipe.
type SavedRecipe struct {
	Name     string        `json:"name"`
	Warnings []string      `json:"warnings"`
	Rebaking []ident.Ident `json:"rebaking"`
}

// Run needs an administrator, and refuses a recipe that does not compile.
func (cmd SaveRecipe) Run(ctx context.Context, s *Service) (SavedRecipe, error) {
	saved := SavedRecipe{Name: cmd.Name, Warnings: []string{}, Rebaking: []ident.Ident{}}
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Administrators)
	if err = cmp.Or(err, recipe.CheckName(cmd.Name)); err != nil {
		return saved, err
	}
	compiled, err := bake.Compile(cmd.Name, cmd.Source)
	if err != nil {
		return saved, err
	}
	for _, warning := range compiled.Warnings() {
		saved.Warnings = append(saved.Warnings, warning.String())
	}
	if err = s.storeRecipe(ctx, cmd.Name, cmd.Source); err == nil && cmd.Rebake {
		saved.Rebaking, err = s.rebakeStyle(ctx, cmd.Name)
	}
	if err == nil {
		s.Store.Settle(ctx)
	}
	return saved, err
}

func (s *Service) storeRecipe(ctx context.Context, name string, source []byte) error {
	store, release, err := s.Store.BlockPurges(ctx, s.DB)
	if err != nil {
		return err
	}
	defer release()
	hash, err := blob.PutBytes(ctx, store.Blobs, source)
	if err != nil {
		return err
	}
	_, err = recipes.Update(ctx, store, recipe.Stream(name), func(current recipe.Registered) ([]event.Event, error) {
		return current.Replace(recipe.Registered{Name: name, Source: hash}), nil
	})
	return err
}

func (s *Service) rebakeStyle(ctx context.Context, printStyle string) ([]ident.Ident, error) {
	return commands.UpdateWithResult(ctx, s.Store, archive.Stream, func() (events []event.Event, idents []ident.Ident, err error) {
		books, err := s.Archive.Styled(ctx, printStyle)
		idents = make([]ident.Ident, len(books))
		for i, book := range books {
			idents[i] = book.Ident
		}
		for batch := range slices.Chunk(books, booksPerEvent) {
			events = append(events, archive.RequestBake(batch...)...)
		}
		return events, idents, err
	})
}
