package access

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWhoSeesAWork(t *testing.T) {
	in := func(group Group) Caller { return Caller{User: "bo", Groups: []Group{group}} }
	callers := []Caller{{}, {Key: 1}, {User: "ada"}, in(Patrons), in(Reviewers), in(Moderators)}
	people := []string{"", "ada"}
	for name, c := range map[string]struct {
		work Standing
		want []Verdict // for an anonymous caller, a key with no user, its author, a patron, a reviewer, a moderator
	}{
		"open":       {Standing{Level: Open, People: people}, []Verdict{Public, Public, Public, Public, Public, Public}},
		"restricted": {Standing{Level: Restricted, People: people}, []Verdict{Forbidden, Forbidden, Private, Private, Forbidden, Forbidden}},
		"pending":    {Standing{Level: Open, Pending: true, People: people}, []Verdict{Hidden, Hidden, Private, Hidden, Private, Private}},
		"withdrawn":  {Standing{Level: Open, Withdrawn: true, People: people}, []Verdict{Gone, Gone, Gone, Gone, Gone, Gone}},
		"no level":   {Standing{}, []Verdict{Forbidden, Forbidden, Forbidden, Private, Forbidden, Forbidden}},
	} {
		for i, caller := range callers {
			require.Equal(t, c.want[i], Decide(caller, c.work), "%s work, caller %+v", name, caller)
		}
	}
}

func TestOnlyATrustedKeyActsForOthers(t *testing.T) {
	groups := []Group{TrustedPublishers}
	require.True(t, Caller{Key: 1, Groups: groups}.ActsFor("ada"))
	require.False(t, Caller{User: "bo", Groups: groups}.ActsFor("ada"))
	require.False(t, Caller{Key: 1}.ActsFor(""))
}
