package accounts

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/platform/credentials"
	"pressmark/internal/platform/postgres"
)

// EraseUser removes a user's name, address, password, keys, logins and catalogue
// profile for good. Their works, and their username in the history, stay.
type EraseUser struct {
	Caller   access.Caller
	Username string
}

// Run needs an administrator. The rows go last, so that an interrupted request can be retried.
func (cmd EraseUser) Run(ctx context.Context, s *Service) error {
	ctx, err := commands.Authorize(ctx, cmd.Caller, access.Administrators)
	if err != nil {
		return err
	}
	if cmd.Username == Admin {
		return fault.New(fault.Conflict, "The user %s cannot be erased. Change their name, address and password instead.", Admin)
	}
	user, err := s.credentials().User(ctx, cmd.Username)
	if err != nil {
		return err
	}
	_, err = aggregate.Update(ctx, s.Store, account.Stream(cmd.Username), func(a account.Account) ([]event.Event, error) {
		return a.Erase(), nil
	})
	if err != nil {
		return err
	}
	if err := postgres.InTx(ctx, s.DB, func(tx *sqlx.Tx) error { return erasePrivateData(ctx, tx, user) }); err != nil {
		return fmt.Errorf("erase %s: %w", cmd.Username, err)
	}
	if s.Follow != nil {
		s.Follow(ctx, cmd.Username)
	}
	return nil
}

// erasePrivateData keeps the profile's id taken, since records' logs name it.
// Keys and tokens go with the user's row.
func erasePrivateData(ctx context.Context, tx *sqlx.Tx, user credentials.User) error {
	_, err := tx.ExecContext(ctx, `
		WITH typed AS (SELECT public.fold(left(purpose || name, 100)) AS name FROM unnest(ARRAY[$1::text, $2::text]) name, unnest(ARRAY['', 'forgot ']) purpose),
			attempts AS (DELETE FROM login_attempts WHERE username IN (SELECT name FROM typed)),
			guesses AS (DELETE FROM wrong_passwords WHERE username IN (SELECT name FROM typed)),
			profile AS (UPDATE profiles SET account = NULL WHERE account = $1 RETURNING id),
			revisions AS (DELETE FROM profile_revisions WHERE profile IN (SELECT id FROM profile))
		DELETE FROM users WHERE username = $1`, user.Username, user.Email)
	return err
}

// checkNeverErased keeps a newcomer from inheriting the rights that go with a username.
func (s *Service) checkNeverErased(ctx context.Context, username string) error {
	record, err := s.Account(ctx, username)
	if err == nil && record.Erased {
		return fault.New(fault.Conflict, "The username %q belonged to a user who was erased, and is not given out again.", username)
	}
	return err
}

// erasedPerson lets the next version of a work go on crediting an erased user.
func (s *Service) erasedPerson(ctx context.Context, username string, notFound error) (content.Person, error) {
	record, err := s.Account(ctx, username)
	if err == nil && !record.Erased {
		err = notFound
	}
	if err != nil {
		return content.Person{}, err
	}
	return content.Person{User: username}, nil
}
