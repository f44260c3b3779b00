package curation

import (
	"cmp"
	"context"
	"slices"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/erasure"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/domain/recipe/builtin"
	"pressmark/internal/bake"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
)

// Rebake asks for a version of a book to be baked again.
type Rebake struct {
	Caller  access.Caller
	Version string // uuid@version
}

// Run needs a caller who may read the book.
func (cmd Rebake) Run(ctx context.Context, s *Service) error {
	ctx, err := commands.Authorize(ctx, cmd.Caller)
	if err != nil {
		return err
	}
	book, err := s.findBook(ctx, cmd.Caller, cmd.Version)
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

func (s *Service) findBook(ctx context.Context, caller access.Caller, text string) (ident.Ident, error) {
	id, err := ident.Parse(text)
	if err != nil {
		return id, fault.New(fault.NotFound, "There is no book %s. This route needs a full uuid and version.", text)
	}
	version, standing, err := s.Archive.Published(ctx, id)
	if err != nil {
		return id, err
	}
	switch verdict := access.Decide(caller, standing); {
	case !verdict.Visible():
		return id, verdict.Refusal(string(version.Kind))
	case id.Version.IsZero():
		return id, fault.New(fault.Invalid, "must specify the version")
	case version.Kind != content.Book:
		return id, fault.New(fault.Invalid, "%s is not a book", id)
	}
	return id, nil
}

// StartBake records the start of a queued bake. It returns the state from before,
// which also tells of a bake that a crash interrupted.
func (s *Service) StartBake(ctx context.Context, book ident.Ident) (began archive.Progress, err error) {
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		if began, err = s.Archive.Progress(ctx, book); err != nil || began.State != archive.Queued || began.Withdrawn {
			return nil, err
		}
		return []event.Event{archive.BakeStarted{Book: book}}, nil
	})
	return began, err
}

// BlockPurges is [commands.Store.BlockPurges] for a worker that stores blobs and then calls Finish.
func (s *Service) BlockPurges(ctx context.Context) (_ *Service, release func(), err error) {
	view := *s
	view.Store, release, err = s.Store.BlockPurges(ctx, s.DB)
	return &view, release, err
}

// Finish records how a bake or an export ended. If a takedown or rebake came in
// between, the result is dropped and its blobs are released, as they may hold withdrawn text.
func (s *Service) Finish(ctx context.Context, began archive.Progress, outcome event.Event, made ...blob.Hash) error {
	var outdated bool
	err := s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		now, err := s.Archive.Progress(ctx, began.Ident)
		if outdated = now.Outdates(began); outdated {
			return nil, err
		}
		if export, ok := outcome.(archive.ExportFinished); ok && err == nil && s.Store.CanNumber(ctx, s.Library) {
			export.LibraryFile, err = s.Library.ExportID(ctx, export)
			return []event.Event{export}, err
		}
		return []event.Event{outcome}, err
	})
	for batch := range slices.Chunk(made, erasure.PerEvent) {
		if outdated && err == nil {
			err = s.Store.Add(ctx, erasure.Stream, erasure.BlobsAbandoned{Blobs: batch})
		}
	}
	return err
}

// booksPerEvent keeps a rebake of every book within the size of an event.
const booksPerEvent = 5000

var recipes = commands.Aggregate[recipe.History]{Events: recipe.Events, Evolve: recipe.EvolveHistory}

// SaveRecipe registers the recipe of a print style.
type SaveRecipe struct {
	Caller access.Caller
	Name   string
	Source []byte
	Rebake bool // the books that have this print style
	// Replaces, if set, is the only version that may be replaced, or recipe.Unused.
	Replaces *int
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
	if err = s.storeRecipe(ctx, cmd); err == nil && cmd.Rebake {
		saved.Rebaking, err = s.rebakeStyle(ctx, cmd.Name)
	}
	if err == nil {
		s.Store.Settle(ctx, recipe.Model, archive.Stream, archive.HistoryModel)
	}
	return saved, err
}

func (s *Service) storeRecipe(ctx context.Context, cmd SaveRecipe) error {
	store, release, err := s.Store.BlockPurges(ctx, s.DB)
	if err != nil {
		return err
	}
	defer release()
	hash, err := blob.PutBytes(ctx, store.Blobs, cmd.Source)
	if err != nil {
		return err
	}
	_, err = recipes.Update(ctx, store, recipe.Stream(cmd.Name), func(h recipe.History) ([]event.Event, error) {
		return h.Register(recipe.Registered{Name: cmd.Name, Source: hash}, cmd.Replaces)
	})
	return err
}

// RestoreRecipe saves an earlier text of a recipe as its next version.
type RestoreRecipe struct {
	Caller  access.Caller
	Name    string
	Version int
	Rebake  bool
}

// Run needs an administrator.
func (cmd RestoreRecipe) Run(ctx context.Context, s *Service) (SavedRecipe, error) {
	if err := cmp.Or(cmd.Caller.Require(access.Administrators), recipe.CheckName(cmd.Name)); err != nil {
		return SavedRecipe{}, err
	}
	history, err := recipes.Load(ctx, s.Store, recipe.Stream(cmd.Name))
	source, isBuiltin := builtin.Recipe(cmd.Name)
	switch {
	case err != nil, cmd.Version == 0 && isBuiltin:
	case cmd.Version < 1 || cmd.Version > len(history):
		err = recipe.ErrNoVersion(cmd.Name, cmd.Version)
	default:
		source, err = blob.Bytes(ctx, s.Store.Blobs, history[cmd.Version-1].Source)
	}
	if err != nil {
		return SavedRecipe{}, err
	}
	return SaveRecipe{Caller: cmd.Caller, Name: cmd.Name, Source: source, Rebake: cmd.Rebake}.Run(ctx, s)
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
