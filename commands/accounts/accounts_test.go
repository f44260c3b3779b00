package accounts_test

import (
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"testing"

	"pressmark/commands/accounts"
	"pressmark/commands/internal/commandtest"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var root = access.Caller{User: "root", Groups: []access.Group{access.Administrators}}

// givenAda has a vetted patron.
func givenAda(t *testing.T) (*commandtest.Fixture, *accounts.Service) {
	f := commandtest.New(t)
	s := &accounts.Service{Store: f.Store, DB: f.DB}
	change := accounts.UserChange{Username: "ada", Fullname: new(" Ada L "), Groups: []access.Group{access.Patrons}, Vetted: new(true)}
	user, err := accounts.AddUser{Caller: root, UserChange: change}.Run(t.Context(), s)
	require.NoError(t, err)
	require.Equal(t, []any{"Ada L", true, change.Groups}, []any{user.Fullname, user.Vetted, user.Groups})
	f.Then("account-ada Registered by root", "account-ada Judged by root")
	return f, s
}

func TestAddUserRefuses(t *testing.T) {
	f, s := givenAda(t)
	for name, c := range map[string]struct {
		when accounts.AddUser
		then fault.Kind
	}{
		"a caller who is no administrator": {accounts.AddUser{Caller: access.Caller{User: "ada"}, UserChange: accounts.UserChange{Username: "bo"}}, fault.Forbidden},
		"a name in use, in any case":       {accounts.AddUser{Caller: root, UserChange: accounts.UserChange{Username: "ADA"}}, fault.Conflict},
		"a name with a slash":              {accounts.AddUser{Caller: root, UserChange: accounts.UserChange{Username: "a/b"}}, fault.Invalid},
		"an unknown group":                 {accounts.AddUser{Caller: root, UserChange: accounts.UserChange{Username: "bo", Groups: []access.Group{"g:x"}}}, fault.Invalid},
	} {
		_, err := c.when.Run(t.Context(), s)
		assert.Equal(t, c.then, fault.KindOf(err), name)
	}
	f.Then()
}

func TestUsersChangeOnlyTheirOwnProfile(t *testing.T) {
	f, s := givenAda(t)
	ada, rename := access.Caller{User: "ada"}, accounts.UserChange{Username: "ada", Fullname: new("Ada K")}
	user, err := accounts.ChangeUser{Caller: ada, UserChange: rename}.Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, "Ada K", user.Fullname)

	for name, cmd := range map[string]accounts.ChangeUser{
		"another user":                        {Caller: access.Caller{User: "bo"}, UserChange: rename},
		"their key":                           {Caller: access.Caller{User: "ada", Key: 1}, UserChange: rename},
		"their groups":                        {Caller: ada, UserChange: accounts.UserChange{Username: "ada", Groups: access.Groups()}},
		"their vetting":                       {Caller: ada, UserChange: accounts.UserChange{Username: "ada", Vetted: new(false)}},
		"their password, without the old one": {Caller: ada, UserChange: accounts.UserChange{Username: "ada", Password: "a new password"}},
	} {
		_, err := cmd.Run(t.Context(), s)
		assert.Equal(t, fault.Forbidden, fault.KindOf(err), name)
	}
	f.Then()

	_, err = accounts.ChangeUser{Caller: root, UserChange: accounts.UserChange{Username: "ada", Groups: []access.Group{}, Vetted: new(true)}}.Run(t.Context(), s)
	require.NoError(t, err)
	f.Then("account-ada GroupsChanged by root")
}

func TestAKeyWorksUntilItIsRevoked(t *testing.T) {
	_, s := givenAda(t)
	request := accounts.KeyRequest{Name: "ci", User: "ada", Groups: []access.Group{access.Publishers}}
	_, err := accounts.AddKey{Caller: access.Caller{User: "ada"}, KeyRequest: request}.Run(t.Context(), s)
	require.Equal(t, fault.Forbidden, fault.KindOf(err))
	key, err := accounts.AddKey{Caller: root, KeyRequest: request}.Run(t.Context(), s)
	require.NoError(t, err)
	caller, err := s.Identify(t.Context(), key.Hint)
	require.NoError(t, err)
	assert.Equal(t, access.Caller{User: "ada", Key: key.ID, Groups: request.Groups}, caller, "a key has its own groups, not its user's")

	_, err = accounts.RevokeKey{Caller: caller, ID: key.ID}.Run(t.Context(), s)
	require.Equal(t, fault.Forbidden, fault.KindOf(err))
	_, err = accounts.RevokeKey{Caller: root, ID: key.ID}.Run(t.Context(), s)
	require.NoError(t, err)
	caller, err = s.Identify(t.Context(), key.Hint)
	require.NoError(t, err)
	assert.False(t, caller.Known())
}

func TestAnErasedUserLeavesOnlyTheirUsername(t *testing.T) {
	f, s := givenAda(t)
	require.Equal(t, fault.Forbidden, fault.KindOf(accounts.EraseUser{Caller: access.Caller{User: "ada"}, Username: "ada"}.Run(t.Context(), s)))
	require.Equal(t, fault.Conflict, fault.KindOf(accounts.EraseUser{Caller: root, Username: accounts.Admin}.Run(t.Context(), s)))
	require.NoError(t, accounts.EraseUser{Caller: root, Username: "ada"}.Run(t.Context(), s))
	f.Then("account-ada GroupsChanged by root", "account-ada Judged by root", "account-ada Erased by root")

	person, err := s.Person(t.Context(), "ada")
	require.NoError(t, err)
	assert.Equal(t, content.Person{User: "ada"}, person)
	_, err = accounts.AddUser{Caller: root, UserChange: accounts.UserChange{Username: "ada"}}.Run(t.Context(), s)
	assert.ErrorContains(t, err, "erased")
	f.Then()
}
