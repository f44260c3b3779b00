package rights_test

import (
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"context"
	"testing"

	"pressmark/commands/accounts"
	"pressmark/commands/internal/commandtest"
	"pressmark/commands/rights"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	domain "pressmark/domain/rights"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

const ccBy = "http://creativecommons.org/licenses/by/4.0/"

type index domain.Register

func (i index) Register(context.Context, ...uuid.UUID) (domain.Register, error) {
	return domain.Register(i), nil
}

func TestChangeList(t *testing.T) {
	f := commandtest.New(t)
	adas, unused := uuid.New(), uuid.New()
	users := &accounts.Service{Store: f.Store, DB: f.DB}
	_, err := accounts.AddUser{Caller: access.Caller{Key: 1, Groups: access.Groups()}, UserChange: accounts.UserChange{Username: "bo"}}.Run(t.Context(), users)
	require.NoError(t, err)
	f.Given(domain.Stream, domain.WorkReserved{Work: adas})
	var followed []string
	s := &rights.Service{
		Store: f.Store, Accounts: users, Index: index{adas: {UUID: adas, Publishers: []string{"ada"}}},
		Follow: func(_ context.Context, users ...string) { followed = users },
	}
	publisher := func(user string) access.Caller {
		return access.Caller{User: user, Groups: []access.Group{access.Publishers}}
	}
	ada, trusted := publisher("ada"), access.Caller{Key: 2, Groups: []access.Group{access.TrustedPublishers}}
	grant, role := []rights.Entry{{User: "bo", Permission: "publish"}}, []rights.Entry{{User: "bo", Role: content.Editor}}
	ask := func(role content.Role) domain.Request { return domain.Request{Work: adas, User: "bo", Role: role} }

	for name, c := range map[string]struct {
		when rights.ChangeList
		then []event.Event
	}{
		"a permission is granted": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Permissions, Entries: grant},
			[]event.Event{domain.PermissionsGranted{Work: adas, Users: []string{"bo"}}},
		},
		"and revoked": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Permissions, Entries: grant, Remove: true},
			[]event.Event{domain.PermissionsRevoked{Work: adas, Users: []string{"bo"}}},
		},
		"a role is asked for": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Roles, Entries: role},
			[]event.Event{domain.RequestsAnswered{Answers: []domain.Answer{{Request: ask(content.Editor)}}}},
		},
		"and taken back": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Roles, Entries: role, Remove: true},
			[]event.Event{domain.RequestsRemoved{Requests: []domain.Request{ask(content.Editor)}}},
		},
		"a licensor has no role, and comes with the licence": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Licensors, Entries: role, LicenseURL: ccBy},
			[]event.Event{domain.LicenseChosen{Work: adas, URL: ccBy}, domain.RequestsAnswered{Answers: []domain.Answer{{Request: ask("")}}}},
		},
		"a trusted key reserves an unused id": {
			rights.ChangeList{Caller: trusted, Work: unused, List: rights.Permissions, Entries: grant},
			[]event.Event{domain.WorkReserved{Work: unused}, domain.PermissionsGranted{Work: unused, Users: []string{"bo"}}},
		},
	} {
		before := len(f.Events(domain.Stream))
		followed = nil
		require.NoError(t, c.when.Run(t.Context(), s), name)
		assert.Equal(t, c.then, f.Events(domain.Stream)[before:], name)
		assert.Equal(t, []string{"bo"}, followed, name)
	}

	f.Given(domain.Stream)
	for name, c := range map[string]struct {
		when rights.ChangeList
		then fault.Kind
	}{
		"a role without the group": {rights.ChangeList{Caller: access.Caller{User: "ada"}, Work: adas, List: rights.Roles, Entries: role}, fault.Forbidden},
		"another's work":           {rights.ChangeList{Caller: publisher("bo"), Work: adas, List: rights.Permissions, Entries: grant}, fault.Forbidden},
		"an unused id":             {rights.ChangeList{Caller: ada, Work: unused, List: rights.Permissions, Entries: grant}, fault.NotFound},
		"an unknown permission":    {rights.ChangeList{Caller: ada, Work: adas, List: rights.Permissions, Entries: role}, fault.Invalid},
		"an unknown role":          {rights.ChangeList{Caller: ada, Work: adas, List: rights.Roles, Entries: grant}, fault.Invalid},
		"a role for nobody":        {rights.ChangeList{Caller: ada, Work: adas, List: rights.Roles, Entries: []rights.Entry{{User: "cy", Role: content.Editor}}}, fault.Invalid},
		"an answer for another": {
			rights.ChangeList{Caller: ada, Work: adas, List: rights.Roles, Entries: []rights.Entry{{User: "bo", Role: content.Editor, Accepted: new(true)}}}, fault.Forbidden,
		},
	} {
		assert.Equal(t, c.then, fault.KindOf(c.when.Run(t.Context(), s)), name)
	}
	f.Then()
}
