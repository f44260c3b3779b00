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

const (
	passwordLinkLife  = 7 * 24 * time.Hour
	minChosenPassword = 8
)

// PasswordLink makes the path at which a user can choose a password, once and within a week.
func (s *Service) PasswordLink(ctx context.Context, username string) (string, error) {
	if _, err := s.credentials().User(ctx, username); err != nil {
		return "", err
	}
	token, err := s.credentials().IssueToken(ctx, credentials.PasswordLink, username, passwordLinkLife)
	return "/account/password?token=" + token, err
}

var errDeadLink = fault.New(fault.Forbidden, "This link no longer works: it has been used, it is over a week old, or the account's password or address has changed since.")

// PasswordLinkUser finds whose password a link would set. It does not use the link up.
func (s *Service) PasswordLinkUser(ctx context.Context, token string) (string, error) {
	username, _, err := s.credentials().TokenUser(ctx, credentials.PasswordLink, token)
	if err == nil && username == "" {
		err = errDeadLink
	}
	return username, err
}

// ChoosePassword uses up a password link, and logs its user in.
func (s *Service) ChoosePassword(ctx context.Context, token, password string) (session string, err error) {
	return s.replacePassword(ctx, password, func() (string, error) {
		username, err := s.credentials().SpendToken(ctx, credentials.PasswordLink, token)
		if err == nil && username == "" {
			err = errDeadLink
		}
		return username, err
	})
}

// ChangePassword ends all the user's logins, and returns the token of a new one.
func (s *Service) ChangePassword(ctx context.Context, username, old, password string) (session string, err error) {
	return s.replacePassword(ctx, password, func() (string, error) { return s.credentials().CheckPassword(ctx, username, old) })
}

func (s *Service) replacePassword(ctx context.Context, password string, authenticate func() (string, error)) (session string, err error) {
	if len([]rune(password)) < minChosenPassword {
		return "", fault.New(fault.Invalid, "Choose a password of at least %d characters.", minChosenPassword)
	}
	username, err := authenticate()
	if err != nil {
		return "", err
	}
	if err := s.credentials().SetPassword(ctx, username, password); err != nil {
		return "", err
	}
	return s.credentials().IssueToken(ctx, credentials.Session, username, SessionLife)
}
