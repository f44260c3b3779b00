package curation

import (
	"context"
	"net/http"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/internal/blob"
	"pressmark/internal/fault"
	"pressmark/internal/httpkit"
	"pressmark/internal/postgres"
	engine "pressmark/internal/recipe"
)

// booksPerEvent keeps a rebake of every book within the size of an event.
const booksPerEvent = 5000

var recipes = commands.Aggregate[recipe.Registered]{Events: recipe.Events, Evolve: recipe.Evolve}

func (s *Service) postBake(w http.ResponseWriter, r *http.Request) error {
	if err := s.Rebake(r.Context(), httpkit.Var(r, "ident")); err != nil {
		return err
	}
	return httpkit.Reply(w, http.StatusOK, nil)
}

// Rebake asks for a version of a book to be baked again.
func (s *Service) Rebake(ctx context.Context, version string) error {
	book, err := s.bakeable(ctx, version)
	if err != nil {
		return err
	}
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		progress, err := s.Archive.Progress(ctx, book)
		return archive.RequestBake(progress), err
	})
	if err == nil {
		s.Store.Settle(ctx, archive.Stream)
	}
	return err
}

func (s *Service) bakeable(ctx context.Context, text string) (ident.Ident, error) {
	id, err := ident.Parse(text)
	if err != nil {
		return id, fault.New(fault.NotFound, "There is no book %s. This route needs a full uuid and version.", text)
	}
	version, standing, err := s.Archive.Published(ctx, id)
	if err != nil {
		return id, err
	}
	switch verdict := access.Decide(httpkit.CallerOf(ctx), standing); {
	case !verdict.Visible():
		return id, verdict.Refusal(string(version.Kind))
	case id.Version.IsZero():
		return id, fault.New(fault.Invalid, "must specify the version")
	case version.Kind != content.Book:
		return id, fault.New(fault.Invalid, "%s is not a book", id)
	}
	return id, nil
}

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
	compiled, err := engine.Compile(name, source)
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

// StartBake takes up a book if it waits for a bake, or was left in one by a crash.
func (s *Service) StartBake(ctx context.Context, book ident.Ident) (began archive.Progress, err error) {
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		if began, err = s.Archive.Progress(ctx, book); err != nil || began.State != archive.Queued {
			return nil, err
		}
		return []event.Event{archive.BakeStarted{Book: book}}, nil
	})
	return began, err
}

// Finish records how a bake or an export ended. If that is no longer wanted,
// the blobs that it made are given up, as they may hold withdrawn text.
func (s *Service) Finish(ctx context.Context, began archive.Progress, outcome event.Event, made ...blob.Hash) error {
	var late bool
	err := s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		now, err := s.Archive.Progress(ctx, began.Ident)
		if late = now.Outdates(began); late {
			return nil, err
		}
		return []event.Event{outcome}, err
	})
	for some := range slices.Chunk(made, erasure.PerEvent) {
		if late && err == nil {
			err = s.Store.Add(ctx, erasure.Stream, erasure.BlobsAbandoned{Blobs: some})
		}
	}
	return err
}
