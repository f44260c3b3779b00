package curation

import (
	"context"

	"github.com/google/uuid"

	"pressmark/domain/access"
)

// Deprecated: run a [Rebake].
func (s *Service) Rebake(ctx context.Context, version string) error {
	return Rebake{access.CallerOf(ctx), version}.Run(ctx, s)
}

// Deprecated: run a [SaveRecipe].
func (s *Service) SaveRecipe(ctx context.Context, name string, source []byte, rebake bool) (SavedRecipe, error) {
	return SaveRecipe{Caller: access.CallerOf(ctx), Name: name, Source: source, Rebake: rebake}.Run(ctx, s)
}

// Deprecated: run a [Withdraw].
func (s *Service) Withdraw(ctx context.Context, work uuid.UUID, reason string, purge bool) (Takedown, error) {
	return Withdraw{Caller: access.CallerOf(ctx), Work: work, Reason: reason, Purge: purge}.Run(ctx, s)
}

// Deprecated: run a [Restore].
func (s *Service) Restore(ctx context.Context, work uuid.UUID) (Takedown, error) {
	return Restore{Caller: access.CallerOf(ctx), Work: work}.Run(ctx, s)
}
