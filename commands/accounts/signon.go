package accounts

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/credentials"
	"pressmark/internal/platform/oidc"
	"pressmark/internal/platform/postgres"
)

// SignOn turns the tokens of a sign-on provider into callers.
type SignOn struct {
	Verifier *oidc.Verifier
	// Groups maps the values of the provider's claim. If it is empty, a value
	// counts when it is the name of a group.
	Groups map[string][]access.Group
	DB     *sqlx.DB
	Logger *slog.Logger
}

// Identify finds the owner of a bearer token of the provider.
func (s SignOn) Identify(ctx context.Context, secret string) (access.Caller, error) {
	identity, err := s.Verifier.Verify(ctx, secret)
	if errors.Is(err, oidc.ErrDown) {
		s.Logger.Warn("a token could not be verified", "error", err)
		return access.Caller{}, fault.New(fault.Unavailable, "The sign-on provider does not answer, so the token cannot be checked. Try again.")
	}
	if err != nil {
		if !errors.Is(err, oidc.ErrNoToken) {
			s.Logger.Info("a token was refused", "error", err)
		}
		return access.Caller{}, nil
	}
	return s.Enrol(ctx, identity)
}

// Enrol gives someone whom the provider vouches for an account without a password, on their first visit.
func (s SignOn) Enrol(ctx context.Context, identity oidc.Identity) (access.Caller, error) {
	caller := access.Caller{User: s.username(identity), Groups: s.groups(identity)}
	return caller, s.ensureUser(ctx, caller.User, identity)
}

const subjectDigits = 32

// username has a colon, which no local user's can have. It is a hash because it
// goes into events, and some providers' subjects are e-mail addresses.
func (s SignOn) username(identity oidc.Identity) string {
	return "sso:" + string(blob.Sum([]byte(s.Verifier.Issuer + " " + identity.Subject)))[:subjectDigits]
}

func (s SignOn) groups(identity oidc.Identity) (groups []access.Group) {
	for _, value := range identity.Groups {
		groups = append(groups, s.Groups[value]...)
		if len(s.Groups) == 0 && slices.Contains(access.Groups(), access.Group(value)) {
			groups = append(groups, access.Group(value))
		}
	}
	return groups
}

func (s SignOn) ensureUser(ctx context.Context, username string, identity oidc.Identity) error {
	secrets := credentials.Store{DB: s.DB}
	_, err := secrets.User(ctx, username)
	if fault.Is(err, fault.NotFound) {
		user := credentials.User{Username: username, Fullname: postgres.Storable(identity.Name), Email: postgres.Storable(identity.Email)}
		err = secrets.AddUser(ctx, user, "")
	}
	if fault.Is(err, fault.Conflict) {
		return nil
	}
	return err
}

// SignOnLife is short, since only a new login asks the provider for the groups again.
const SignOnLife = 12 * time.Hour

// Admit returns the token of a new session for a caller whom the sign-on provider vouched for.
func (s *Service) Admit(ctx context.Context, caller access.Caller) (string, error) {
	return s.credentials().IssueToken(ctx, credentials.Session, caller.User, SignOnLife, groupNames(caller.Groups)...)
}
