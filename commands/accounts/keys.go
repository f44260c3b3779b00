package accounts

import (
	"context"
	"strings"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
)

// KeyRequest describes a new API key. User may be empty.
type KeyRequest struct {
	Name   string         `json:"name"`
	Groups []access.Group `json:"groups"`
	User   string         `json:"user"`
}

// AddKey creates an API key.
type AddKey struct {
	Caller access.Caller
	KeyRequest
}

// Run needs an administrator. The result's Hint is the whole secret, this one time.
func (cmd AddKey) Run(ctx context.Context, s *Service) (credentials.Key, error) {
	key := credentials.Key{Name: strings.TrimSpace(cmd.Name), Groups: groupNames(cmd.Groups)}
	if err := cmd.Caller.Require(access.Administrators); err != nil {
		return key, err
	}
	if key.Name == "" {
		return key, fault.New(fault.Invalid, "A key needs a name.")
	}
	if err := account.CheckGroups(cmd.Groups); err != nil {
		return key, err
	}
	if cmd.User != "" {
		if err := s.CheckExists(ctx, cmd.User); err != nil {
			return key, err
		}
		key.User = &cmd.User
	}
	secret := credentials.NewKeySecret()
	key, err := s.credentials().AddKey(ctx, key, secret)
	key.Hint = secret
	return key, err
}

// RevokeKey disables an API key for good.
type RevokeKey struct {
	Caller access.Caller
	ID     int64
}

// Run needs an administrator.
func (cmd RevokeKey) Run(ctx context.Context, s *Service) (credentials.Key, error) {
	if err := cmd.Caller.Require(access.Administrators); err != nil {
		return credentials.Key{}, err
	}
	return s.credentials().RevokeKey(ctx, cmd.ID)
}

// Keys lists the API keys, without their secrets.
func (s *Service) Keys(ctx context.Context) ([]credentials.Key, error) {
	return s.credentials().Keys(ctx)
}
