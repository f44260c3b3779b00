package accounts

import (
	"context"

	"pressmark/domain/access"
	"pressmark/internal/platform/credentials"
)

// Deprecated: run an [AddUser].
func (s *Service) AddUser(ctx context.Context, change UserChange) error {
	_, err := AddUser{access.CallerOf(ctx), change}.Run(ctx, s)
	return err
}

// Deprecated: run a [ChangeUser].
func (s *Service) ChangeUser(ctx context.Context, change UserChange) error {
	_, err := ChangeUser{access.CallerOf(ctx), change}.Run(ctx, s)
	return err
}

// Deprecated: run an [EraseUser].
func (s *Service) EraseUser(ctx context.Context, username string) error {
	return EraseUser{access.CallerOf(ctx), username}.Run(ctx, s)
}

// Deprecated: run an [AddKey].
func (s *Service) AddKey(ctx context.Context, request KeyRequest) (credentials.Key, error) {
	return AddKey{access.CallerOf(ctx), request}.Run(ctx, s)
}
