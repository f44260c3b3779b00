package curation

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/archive"
	"pressmark/domain/event"
	"pressmark/domain/ident"
	"pressmark/domain/recipe"
	"pressmark/internal/fault"
	engine "pressmark/internal/recipe"
)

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

// Withdraw takes a work down and, with purge, has its text and files erased.
func (s *Service) Withdraw(ctx context.Context, work uuid.UUID, reason string, purge bool) (archive.Takedown, error) {
	if len(reason) > maxReason {
		return archive.Takedown{}, fault.New(fault.Invalid, "The 'reason' is longer than the limit of %d bytes.", maxReason)
	}
	return s.decideTakedown(ctx, work, s.Archive.ToWithdraw, func(t archive.Takedown) ([]event.Event, error) {
		return archive.Withdraw(t, strings.TrimSpace(reason), purge)
	})
}

// Restore undoes a takedown that did not purge.
func (s *Service) Restore(ctx context.Context, work uuid.UUID) (archive.Takedown, error) {
	return s.decideTakedown(ctx, work, s.Archive.ToRestore, archive.Restore)
}

func (s *Service) decideTakedown(
	ctx context.Context, work uuid.UUID,
	gather func(context.Context, uuid.UUID) (archive.Takedown, error),
	decide func(archive.Takedown) ([]event.Event, error),
) (t archive.Takedown, err error) {
	err = s.Store.UpdateIndexed(ctx, archive.Stream, func() ([]event.Event, error) {
		if t, err = gather(ctx, work); err != nil {
			return nil, err
		}
		return decide(t)
	})
	if err == nil {
		s.Store.Settle(ctx)
	}
	return t, err
}
