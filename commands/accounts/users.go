package accounts

import (
	"cmp"
	"context"
	"strings"
	"unicode"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
)

// UserChange holds the fields of an account. Those left empty stay as they are.
type UserChange struct {
	Username string         `json:"username"`
	Password string         `json:"password"`
	Fullname *string        `json:"fullname"`
	Email    *string        `json:"email"`
	Groups   []access.Group `json:"groups"`
	Vetted   *bool          `json:"vetted"`
}

const maxProfileText = 300

func (c UserChange) applyTo(user credentials.User) (credentials.User, error) {
	user.Fullname = strings.TrimSpace(*cmp.Or(c.Fullname, &user.Fullname))
	user.Email = strings.TrimSpace(*cmp.Or(c.Email, &user.Email))
	for field, text := range map[string]string{"full name": user.Fullname, "e-mail address": user.Email} {
		if len([]rune(text)) > maxProfileText || strings.ContainsFunc(text, unicode.IsControl) {
			return user, fault.New(fault.Invalid, "The %s must be one line of at most %d characters.", field, maxProfileText)
		}
	}
	return user, account.CheckGroups(c.Groups)
}

// AddUser creates an account. With no password, nobody can log in to it yet.
type AddUser struct {
	Caller access.Caller
	UserChange
}

// Run needs an administrator.
func (cmd AddUser) Run(ctx context.Context, s *Service) (User, error) {
	ctx, forbidden := commands.Authorize(ctx, cmd.Caller, access.Administrators)
	user, invalid := cmd.applyTo(credentials.User{Username: cmd.Username})
	if err := cmp.Or(forbidden, account.CheckUsername(user.Username), invalid); err != nil {
		return User{}, err
	}
	err := s.createUser(ctx, user, cmd.Password, cmd.Groups, func(credentials.Store) error { return s.vet(ctx, user.Username, cmd.Vetted) })
	if err != nil {
		return User{}, err
	}
	return s.User(ctx, cmd.Username)
}

// ChangeUser changes the account that it names.
type ChangeUser struct {
	Caller access.Caller
	UserChange
}

// Run needs an administrator, except that users who are logged in change their own name and address.
func (cmd ChangeUser) Run(ctx context.Context, s *Service) (User, error) {
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Administrators)
	if err != nil && !cmd.ownProfileOnly() {
		return User{}, err
	}
	user, err := s.credentials().User(ctx, cmd.Username)
	if err == nil {
		user, err = cmd.applyTo(user)
	}
	if err == nil {
		err = s.saveUser(ctx, user, cmd.UserChange)
	}
	if err != nil {
		return User{}, err
	}
	return s.User(ctx, cmd.Username)
}

// ownProfileOnly is false for a key, which could otherwise have a password link mailed to its holder.
func (cmd ChangeUser) ownProfileOnly() bool {
	return cmd.Caller.Key == 0 && cmd.Caller.ActsFor(cmd.Username) && cmd.Password == "" && cmd.Groups == nil && cmd.Vetted == nil
}

func (s *Service) saveUser(ctx context.Context, user credentials.User, change UserChange) error {
	err := s.credentials().SaveProfile(ctx, user)
	if err == nil && change.Password != "" {
		err = s.credentials().SetPassword(ctx, user.Username, change.Password)
	}
	if err == nil && change.Groups != nil {
		err = s.setGroups(ctx, user.Username, change.Groups)
	}
	if err != nil {
		return err
	}
	return s.vet(ctx, user.Username, change.Vetted)
}

func (s *Service) vet(ctx context.Context, username string, vetted *bool) error {
	if vetted == nil {
		return nil
	}
	return s.Judge(ctx, username, account.Judged{Vetted: *vetted})
}

// User is an account: its profile and its public record.
type User struct {
	credentials.User
	Groups []access.Group `json:"groups"`
	Vetted bool           `json:"vetted"`
}

func (s *Service) withAccount(ctx context.Context, user credentials.User) (User, error) {
	record, err := s.Account(ctx, user.Username)
	return User{User: user, Groups: append([]access.Group{}, record.Groups...), Vetted: record.Vetted}, err
}

// User finds an account by its exact name.
func (s *Service) User(ctx context.Context, username string) (User, error) {
	user, err := s.credentials().User(ctx, username)
	if err != nil {
		return User{}, err
	}
	return s.withAccount(ctx, user)
}

// Users gives a page of the accounts whose name or address holds a text.
func (s *Service) Users(ctx context.Context, text string, offset, limit int) ([]User, error) {
	found, err := s.credentials().FindUsers(ctx, text, offset, limit)
	users := make([]User, len(found))
	for i := 0; err == nil && i < len(found); i++ {
		users[i], err = s.withAccount(ctx, found[i])
	}
	return users, err
}
