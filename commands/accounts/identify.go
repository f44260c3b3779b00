package accounts

import (
	"context"
	"time"

	"pressmark/domain/access"
	"pressmark/internal/credentials"
	"pressmark/internal/fault"
)

// SessionLife is how long a login lasts.
const SessionLife = 14 * 24 * time.Hour

const minChosenPassword = 8

// Identify implements httpkit.Authenticator, for keys and session tokens.
func (s *Service) Identify(ctx context.Context, secret string) (access.Caller, error) {
	key, err := s.secrets().KeyOf(ctx, secret)
	if !fault.Is(err, fault.NotFound) {
		return keyCaller(key), err
	}
	username, err := s.secrets().TokenUser(ctx, credentials.Session, secret)
	if err != nil || username == "" {
		return access.Caller{}, err
	}
	return s.userCaller(ctx, username)
}

func keyCaller(key credentials.Key) access.Caller {
	caller := access.Caller{Key: key.ID}
	if key.User != nil {
		caller.User = *key.User
	}
	for _, group := range key.Groups {
		caller.Groups = append(caller.Groups, access.Group(group))
	}
	return caller
}

func (s *Service) userCaller(ctx context.Context, username string) (access.Caller, error) {
	record, err := s.Account(ctx, username)
	return access.Caller{User: username, Groups: record.Groups}, err
}

// IdentifyBasic reads HTTP Basic credentials: a key in either field, or a
// username with its password. Wrong ones are a stranger's.
func (s *Service) IdentifyBasic(ctx context.Context, username, password string) (access.Caller, error) {
	for _, secret := range []string{password, username} {
		if caller, err := s.Identify(ctx, secret); err != nil || caller.Known() {
			return caller, err
		}
	}
	username, err := s.secrets().CheckPassword(ctx, username, password)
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
	username, err := s.secrets().CheckPassword(ctx, username, password)
	if err != nil {
		return "", err
	}
	return s.secrets().IssueToken(ctx, credentials.Session, username, SessionLife)
}

// LogOut ends a session.
func (s *Service) LogOut(ctx context.Context, session string) error {
	_, err := s.secrets().SpendToken(ctx, credentials.Session, session)
	return err
}

// ChoosePassword spends a password link, and logs its user in.
func (s *Service) ChoosePassword(ctx context.Context, token, password string) (session string, err error) {
	if len([]rune(password)) < minChosenPassword {
		return "", fault.New(fault.Invalid, "Choose a password of at least %d characters.", minChosenPassword)
	}
	username, err := s.secrets().SpendToken(ctx, credentials.PasswordLink, token)
	if err != nil {
		return "", err
	}
	if username == "" {
		return "", fault.New(fault.Forbidden, "This link has been used or has expired. Ask an administrator for another.")
	}
	if err := s.secrets().SetPassword(ctx, username, password); err != nil {
		return "", err
	}
	return s.secrets().IssueToken(ctx, credentials.Session, username, SessionLife)
}
