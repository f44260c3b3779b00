package members_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/projector"
	"pressmark/internal/testkit/pgtest"
	pt "pressmark/projections/internal/projectiontest"
	"pressmark/projections/members"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestGroupsFollowTheLastChange(t *testing.T) {
	f := pt.New(t, func(blob.Store) projector.Model { return members.Model() })
	in := func(groups ...access.Group) []string {
		return pt.Must(members.Reader{DB: f.DB}.In(t.Context(), groups...))
	}

	f.Given(account.Stream("bob"), account.Registered{Groups: []access.Group{access.Editors, access.Patrons}})
	f.Given(account.Stream("ada"), account.Registered{Groups: []access.Group{access.Editors}}, account.Judged{Vetted: true})
	require.Equal(t, []string{"ada", "bob"}, in(access.Editors, access.Patrons))

	f.Given(account.Stream("bob"), account.GroupsChanged{Groups: []access.Group{access.Patrons, access.Reviewers}})
	require.Equal(t, []string{"ada"}, in(access.Editors))
	require.Equal(t, []string{"bob"}, in(access.Reviewers))

	f.Given(account.Stream("bob"), account.GroupsChanged{})
	require.Equal(t, []string{"ada"}, in(access.Groups()...))
}
