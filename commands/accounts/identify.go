package accounts

import (
	"context"
	"time"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
)

// SessionLife is how long a login lasts.
const SessionLife = 14 * 24 * time.Hour

// Identify finds the owner of an API key or a session token.
func (s *Service) Identify(ctx context.Context, secret string) (access.Caller, error) {
	key, err := s.credentials().KeyOf(ctx, secret)
	if !fault.Is(err, fault.NotFound) {
		return keyCaller(key), err
	}
	username, granted, err := s.credentials().TokenUser(ctx, credentials.Session, secret)
	if err != nil || username == "" {
		return access.Caller{}, err
	}
	caller, err := s.userCaller(ctx, username)
	caller.Groups = append(caller.Groups, groupsNamed(granted)...)
	return caller, err
}

func keyCaller(key credentials.Key) access.Caller {
	caller := access.Caller{Key: key.ID, Groups: groupsNamed(key.Groups)}
	if key.User != nil {
		caller.User = *key.User
	}
	return caller
}

func groupsNamed(names []string) (groups []access.Group) {
	for _, name := range names {
		groups = append(groups, access.Group(name))
	}
	return groups
}

func (s *Service) userCaller(ctx context.Context, username string) (access.Caller, error) {
	record, err := s.Account(ctx, username)
	return access.Caller{User: username, Groups: record.Groups}, err
}

// IdentifyBasic reads HTTP Basic credentials: a key in either field, or a
// username with its password. Wrong ones give an anonymous caller.
func (s *Service) IdentifyBasic(ctx context.Context, username, password string) (access.Caller, error) {
	for _, secret := range []string{password, username} {
		if caller, err := s.Identify(ctx, secret); err != nil || caller.Known() {
			return caller, err
		}
	}
	username, err := s.credentials().CheckPassword(ctx, username, password)
	if fault.Is(err, fault.Unauthorized) {
		return access.Caller{}, nil
	}
	if err != nil {
		return access.Caller{}, err
	}
	return s.userCaller(ctx, username)
}

// LogIn returns the token of a new session.
func (s *Service) LogIn(ctx context.Context, username, password string) (string, error) {
	username, err := s.credentials().CheckPassword(ctx, username, password)
	if err != nil {
		return "", err
	}
	return s.credentials().IssueToken(ctx, credentials.Session, username, SessionLife)
}

// LogOut ends a session.
func (s *Service) LogOut(ctx context.Context, session string) error {
	_, err := s.credentials().SpendToken(ctx, credentials.Session, session)
	return err
}
