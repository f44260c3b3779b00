package curation

import (
	"context"
	"net/http"
	"slices"

	"pressmark/commands"
	"pressmark/domain/archive"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/internal/bake"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/postgres"
)

// booksPerEvent keeps a rebake of every book within the size of an event.
const booksPerEvent = 5000

var recipes = commands.Aggregate[recipe.Registered]{Events: recipe.Events, Evolve: recipe.Evolve}

func (s *Service) putRecipe(w http.ResponseWriter, r *http.Request) error {
	source, err := httpkit.Body(w, r, s.MaxBody)
	if err != nil {
		return err
	}
	saved, err := s.SaveRecipe(r.Context(), httpkit.Var(r, "name"), source, httpkit.Truthy(httpkit.Query(r, "rebake")))
	if err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, saved)
}

// SavedRecipe is what came of registering a recipe.
type SavedRecipe struct {
	Name     string        `json:"name"`
	Warnings []string      `json:"warnings"`
	Rebaking []ident.Ident `json:"rebaking"`
}

// SaveRecipe registers a recipe that compiles and, with rebake, bakes its books again.
func (s *Service) SaveRecipe(ctx context.Context, name string, source []byte, rebake bool) (SavedRecipe, error) {
	saved := SavedRecipe{Name: name, Warnings: []string{}, Rebaking: []ident.Ident{}}
	if err := recipe.CheckName(name); err != nil {
		return saved, err
	}
	compiled, err := bake.Compile(name, source)
	if err != nil {
		return saved, err
	}
	for _, warning := range compiled.Warnings() {
		saved.Warnings = append(saved.Warnings, warning.String())
	}
	if err = s.register(ctx, name, source); err == nil && rebake {
		saved.Rebaking, err = s.rebakeStyled(ctx, name)
	}
	if err == nil {
		s.Store.Settle(ctx)
	}
	return saved, err
}

func (s *Service) register(ctx context.Context, name string, source []byte) error {
	ctx, release, err := postgres.HoldShared(ctx, s.DB, erasure.Lock)
	if err != nil {
		return err
	}
	defer release()
	hash, err := blob.PutBytes(ctx, s.Store.Blobs, source)
	if err != nil {
		return err
	}
	_, err = recipes.Update(ctx, s.Store, recipe.Stream(name), func(current recipe.Registered) ([]event.Event, error) {
		return current.Replace(recipe.Registered{Name: name, Source: hash}), nil
	})
	return err
}

func (s *Service) rebakeStyled(ctx context.Context, printStyle string) (idents []ident.Ident, err error) {
	err = s.Store.UpdateIndexed(commands.Yielding(ctx, &idents), archive.Stream, func() (events []event.Event, err error) {
		books, err := s.Archive.Styled(ctx, printStyle)
		idents = make([]ident.Ident, len(books))
		for i, book := range books {
			idents[i] = book.Ident
		}
		for some := range slices.Chunk(books, booksPerEvent) {
			events = append(events, archive.RequestBake(some...)...)
		}
		return events, err
	})
	return idents, err
}
