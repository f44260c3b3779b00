package rights_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/rights"
	"pressmark/internal/fault"
)

const (
	by     = "http://creativecommons.org/licenses/by/4.0/"
	byNCSA = "http://creativecommons.org/licenses/by-nc-sa/4.0/"
)

var (
	book, unused = uuid.UUID{1}, uuid.UUID{2}

	ada, bob   = access.Caller{User: "ada"}, access.Caller{User: "bob"}
	trustedKey = access.Caller{Key: 1, Groups: []access.Group{access.TrustedPublishers}}

	adaMayPublish = rights.PermissionsGranted{Work: book, Users: []string{"ada"}}
	adasLicense   = rights.Request{Work: book, User: "ada"}
	adasRole      = rights.Request{Work: book, User: "ada", Role: content.Author}
	bobsLicense   = rights.Request{Work: book, User: "bob"}
)

func accepts(r rights.Request) rights.Answer  { return rights.Answer{Request: r, Accepted: new(true)} }
func declines(r rights.Request) rights.Answer { return rights.Answer{Request: r, Accepted: new(false)} }

func answered(answers ...rights.Answer) rights.RequestsAnswered {
	return rights.RequestsAnswered{Answers: answers}
}

// given builds the register of one book. In the server, the read model of rights does that.
func given(history ...event.Event) rights.Register {
	work := rights.Work{UUID: book}
	for _, e := range history {
		switch e := e.(type) {
		case rights.PermissionsGranted:
			work.Publishers = append(work.Publishers, e.Users...)
		case rights.LicenseChosen:
			work.LicenseURL = e.URL
		case rights.RequestsAnswered:
			work.Answers = append(work.Answers, e.Answers...)
		}
	}
	return rights.Register{book: work}
}

type outcome struct {
	events []event.Event
	err    error
}

func when(events []event.Event, err error) outcome { return outcome{events, err} }

func (o outcome) then(t *testing.T, want ...event.Event) {
	t.Helper()
	require.NoError(t, o.err)
	require.Equal(t, want, o.events)
}

func (o outcome) thenFails(t *testing.T, kind fault.Kind) {
	t.Helper()
	require.True(t, fault.Is(o.err, kind), "the error is %v", o.err)
	require.Empty(t, o.events)
}

func TestOpen(t *testing.T) {
	register := given(adaMayPublish)
	t.Run("a publisher changes the lists", func(t *testing.T) { when(register.Open(ada, book)).then(t) })
	t.Run("so does a trusted key", func(t *testing.T) { when(register.Open(trustedKey, book)).then(t) })
	t.Run("nobody else does", func(t *testing.T) { when(register.Open(bob, book)).thenFails(t, fault.Forbidden) })
	t.Run("a trusted key reserves an unused id", func(t *testing.T) {
		when(register.Open(trustedKey, unused)).then(t, rights.WorkReserved{Work: unused})
	})
	t.Run("a user does not", func(t *testing.T) { when(register.Open(ada, unused)).thenFails(t, fault.NotFound) })
}

func TestRecord(t *testing.T) {
	own, asked := accepts(adasRole), rights.Answer{Request: bobsLicense}
	t.Run("a user answers for themself, and asks others", func(t *testing.T) {
		when(rights.Record(ada, []rights.Answer{own, asked})).then(t, answered(own, asked))
	})
	t.Run("one answer for someone else refuses all", func(t *testing.T) {
		when(rights.Record(ada, []rights.Answer{own, declines(bobsLicense)})).thenFails(t, fault.Forbidden)
	})
	t.Run("a trusted key answers for anyone", func(t *testing.T) {
		when(rights.Record(trustedKey, []rights.Answer{own})).then(t, answered(own))
	})
	t.Run("no answers are no event", func(t *testing.T) { when(rights.Record(ada, nil)).then(t) })
}

func TestChooseLicense(t *testing.T) {
	chosen := rights.LicenseChosen{Work: book, URL: by}
	answers := answered(accepts(adasLicense), accepts(adasRole), rights.Answer{Request: bobsLicense})
	t.Run("the first licence keeps earlier answers", func(t *testing.T) {
		when(given(answers).ChooseLicense(book, by)).then(t, chosen)
	})
	t.Run("another resets the answers on the licence, and not on roles", func(t *testing.T) {
		when(given(chosen, answers).ChooseLicense(book, byNCSA)).
			then(t, rights.LicenseChosen{Work: book, URL: byNCSA}, answered(rights.Answer{Request: adasLicense}))
	})
	t.Run("the same one changes nothing", func(t *testing.T) { when(given(chosen, answers).ChooseLicense(book, by)).then(t) })
	t.Run("a licence is required", func(t *testing.T) { when(given().ChooseLicense(book, "")).thenFails(t, fault.Invalid) })
	t.Run("it must be publishable", func(t *testing.T) {
		when(given(chosen).ChooseLicense(book, "http://example.org/mine")).thenFails(t, fault.Invalid)
	})
}

func TestOnlyAPublisherUploadsAKnownID(t *testing.T) {
	register, ids := given(adaMayPublish), []uuid.UUID{book, unused}
	assert.Empty(t, register.Forbidden("ada", ids))
	assert.Equal(t, []uuid.UUID{book}, register.Forbidden("bob", ids))
}

func TestAnUploadMustHaveTheChosenLicense(t *testing.T) {
	license := content.Metadata{License: content.License{URL: byNCSA}}
	works := []content.Work{{UUID: book, Metadata: license}, {UUID: unused, Metadata: license}}
	assert.Equal(t, works[:1], given(rights.LicenseChosen{Work: book, URL: by}).Mislicensed(works))
	assert.Empty(t, given(rights.LicenseChosen{Work: book, URL: byNCSA}).Mislicensed(works))
}

func TestEachCreditedAccountMustAcceptTheLicenseAndEachRole(t *testing.T) {
	bobsRole := rights.Request{Work: book, User: "bob", Role: content.Editor}
	requests := rights.Requests(content.Work{UUID: book, Metadata: content.Metadata{Credits: map[content.Role][]content.Person{
		content.Author: {{User: "ada"}, {Name: "Someone with no account"}}, content.Editor: {{User: "bob"}},
	}}})
	require.Equal(t, []rights.Request{adasLicense, adasRole, bobsLicense, bobsRole}, requests)
	assert.Equal(t, []rights.Request{bobsRole}, rights.AskedOf(requests, "bob", rights.Roles))

	register := given(answered(accepts(adasLicense), declines(adasRole), rights.Answer{Request: bobsLicense}))
	assert.Equal(t, requests[1:], register.Unaccepted(requests))
}
