package accounts

import (
	"context"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
)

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

// ChoosePassword uses up a password link, and logs its user in.
func (s *Service) ChoosePassword(ctx context.Context, token, password string) (session string, err error) {
	return s.replacePassword(ctx, password, func() (string, error) {
		username, err := s.credentials().SpendToken(ctx, credentials.PasswordLink, token)
		if err == nil && username == "" {
			err = fault.New(fault.Forbidden, "This link has been used or has expired. Ask an administrator for another.")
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
