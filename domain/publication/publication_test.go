package publication

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
)

var noon = time.Date(2027, time.June, 1, 12, 0, 0, 0, time.UTC)

func given(history ...event.Event) (p Publication) {
	for _, e := range history {
		p = Evolve(p, e)
	}
	return p
}

func TestEvaluate(t *testing.T) {
	id, submitted := uuid.New(), Submitted{ID: 7}
	vetted, embargoed := Facts{Accepted: true, Vetted: true, Now: noon}, given(submitted, Scheduled{At: noon}, HeldForRelease{})
	followedBy := func(state State, at time.Time) Facts {
		return Facts{Accepted: true, Vetted: true, Now: noon, Newer: []Publication{{State: state, ReleaseAt: at}}}
	}
	for name, c := range map[string]struct {
		given Publication
		facts Facts
		then  []event.Event
	}{
		"it waits for its people":                                {given(submitted), Facts{Vetted: true}, []event.Event{HeldForAcceptance{}}},
		"it is held only once":                                   {given(submitted, HeldForAcceptance{}), Facts{}, nil},
		"a newcomer waits for a moderator":                       {given(submitted), Facts{Accepted: true}, []event.Event{HeldForModeration{}}},
		"a vetted publisher does not":                            {given(submitted), Facts{Accepted: true, Vetted: true}, []event.Event{Cleared{}}},
		"nor does a revision":                                    {given(submitted), Facts{Accepted: true, Revises: true}, []event.Event{Cleared{}}},
		"approval stands if vetting is revoked":                  {given(submitted, HeldForModeration{}, Approved{}), Facts{Accepted: true}, []event.Event{Cleared{}}},
		"an answer can be taken back":                            {given(submitted, HeldForModeration{}), Facts{}, []event.Event{HeldForAcceptance{}}},
		"a trial ends before moderation":                         {given(Submitted{ID: 7, Trial: true}), Facts{Accepted: true}, []event.Event{Completed{}}},
		"a final state stays":                                    {given(submitted, Rejected{}), Facts{Accepted: true, Vetted: true}, nil},
		"a queued upload stays there when its work is published": {given(submitted, HeldForModeration{}), Facts{Accepted: true, Revises: true}, nil},
		"trust takes it out of the queue":                        {given(submitted, HeldForModeration{}), vetted, []event.Event{Cleared{}}},
		"but not a draft that has a successor":                   {given(submitted, HeldForModeration{}), followedBy(AwaitingModeration, noon), nil},
		"a site can review everything":                           {given(submitted), Facts{Accepted: true, Vetted: true, Revises: true, ModerateAll: true}, []event.Event{HeldForModeration{}}},
		"an embargo holds it":                                    {given(submitted, Scheduled{At: noon.Add(time.Second)}), vetted, []event.Event{HeldForRelease{}}},
		"until its time":                                         {embargoed, vetted, []event.Event{Cleared{}}},
		"when a successor that is due too goes in its place":     {embargoed, followedBy(AwaitingRelease, noon), nil},
		"but not one that is due later":                          {embargoed, followedBy(AwaitingRelease, noon.Add(time.Hour)), []event.Event{Cleared{}}},
		"a newer commit supersedes it":                           {given(submitted, HeldForAcceptance{}), Facts{SupersededBy: 9, Accepted: true, Revises: true}, []event.Event{Superseded{By: 9}}},
		"it ends with its publisher":                             {given(submitted, HeldForModeration{}), Facts{Accepted: true, PublisherErased: true}, []event.Event{Cancelled{PublisherErased: true}}},
		"and waits for no erased user":                           {given(submitted, HeldForAcceptance{}), Facts{Erased: []string{"bo"}}, []event.Event{Failed{Problems: []Problem{ErasedPerson("bo")}}}},
		"a permission lost while waiting fails it": {
			given(submitted, HeldForModeration{}), Facts{Accepted: true, Forbidden: []uuid.UUID{id}},
			[]event.Event{Failed{Problems: []Problem{NotAllowed(id)}}},
		},
	} {
		t.Run(name, func(t *testing.T) { require.Equal(t, c.then, c.given.Evaluate(c.facts)) })
	}
}

func TestOnlyAWaitingPublicationIsModerated(t *testing.T) {
	done := given(Submitted{ID: 7}, HeldForModeration{}, Approved{}, Cleared{}, Completed{})
	events, err := done.Moderate(true, "")
	require.NoError(t, err, "a retried request is no second decision")
	require.Empty(t, events)
	for _, p := range []Publication{done, given(Submitted{ID: 7}, HeldForAcceptance{})} {
		_, err = p.Moderate(false, "")
		require.True(t, fault.Is(err, fault.Conflict), p.State)
	}
}

func TestNext(t *testing.T) {
	submitted := Submitted{ID: 7}
	for name, c := range map[string]struct {
		given Publication
		facts Facts
		then  Action
	}{
		"the ids are claimed first":                 {given(submitted), Facts{Judged: true}, ClaimWorks},
		"unless one of them is another's":           {given(submitted), Facts{Judged: true, Forbidden: []uuid.UUID{uuid.New()}}, ChangeState},
		"then it is held or cleared":                {given(submitted), Facts{Judged: true, Claimed: true}, ChangeState},
		"a held one waits":                          {given(submitted, HeldForAcceptance{}), Facts{Judged: true, Claimed: true}, Wait},
		"a decision reaches the account":            {given(submitted, Approved{}), Facts{Claimed: true}, JudgePublisher},
		"also after the publication has ended":      {given(submitted, Rejected{}), Facts{}, JudgePublisher},
		"older uploads of its works go first":       {given(submitted, Cleared{}), Facts{Judged: true, Older: []int64{3}}, AdvanceOlder},
		"a cleared one is committed":                {given(submitted, Cleared{}), Facts{Judged: true}, Commit},
		"an erasure reaches what was not published": {given(submitted, ChangesRequested{}), Facts{Judged: true, Forget: true}, ChangeState},
		"once":             {given(submitted, Rejected{}, Redacted{}), Facts{Judged: true, Forget: true}, Wait},
		"and not what was": {given(submitted, Completed{Release: "r"}), Facts{Judged: true, Forget: true}, Wait},
		"nothing follows the end, claimed or not": {given(submitted, Failed{}), Facts{Judged: true}, Wait},
	} {
		action, events := c.given.Next(c.facts)
		assert.Equal(t, c.then, action, name)
		assert.Equal(t, action == ChangeState, len(events) > 0, name)
	}
}

func TestOnlyAPlainApprovalOrARejectionJudgesThePublisher(t *testing.T) {
	for e, want := range map[event.Event]bool{
		Approved{}: true, Rejected{}: true, Approved{Alone: true}: false, ChangesRequested{}: false, Cancelled{}: false, Superseded{}: false,
	} {
		_, decided := given(Submitted{ID: 7}, HeldForModeration{}, e).Judgment()
		assert.Equal(t, want, decided, "%#v", e)
	}
}

func TestCancel(t *testing.T) {
	for _, waiting := range []event.Event{HeldForAcceptance{}, HeldForModeration{}, HeldForRelease{}} {
		events, err := given(Submitted{ID: 7}, waiting).Cancel()
		require.NoError(t, err)
		require.Equal(t, []event.Event{Cancelled{}, Redacted{}}, events)
	}
	events, err := given(Submitted{ID: 7}, Cancelled{}, Redacted{}).Cancel()
	require.NoError(t, err)
	require.Empty(t, events)
	for _, ended := range []event.Event{Cleared{}, Completed{}, Rejected{}, Superseded{}, ChangesRequested{}} {
		_, err = given(Submitted{ID: 7}, ended).Cancel()
		require.True(t, fault.Is(err, fault.Conflict), "%#v", ended)
	}
}

func TestADecisionThatComesTooLateIsRefused(t *testing.T) {
	approved := given(Submitted{ID: 7}, HeldForModeration{}, Approved{}, HeldForRelease{})
	events, err := approved.Reject("On second thoughts")
	require.NoError(t, err, "an approval can be undone until the release")
	_, err = Evolve(approved, events[0]).Approve(true)
	require.True(t, fault.Is(err, fault.Conflict))
	_, err = given(Submitted{ID: 7}, Cancelled{}).Reject("Spam")
	require.ErrorContains(t, err, "it was cancelled")
}

func TestParseReleaseTime(t *testing.T) {
	for text, want := range map[string]time.Time{
		"2027-06-01": noon.Add(-12 * time.Hour), "2027-06-01T14:00:00+02:00": noon, "2027-06-01t12:00:00z": noon, "2027-06-01T12:00": noon, "Now": {},
	} {
		got, err := ParseReleaseTime(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "01/06/2027", "2027-02-30", "2027", "9999-12-31T23:00:00-05:00"} {
		_, err := ParseReleaseTime(text)
		assert.True(t, fault.Is(err, fault.Invalid), text)
	}
}

func TestASharedFileThatIsUnchangedSupersedesNothing(t *testing.T) {
	header, issue := content.Work{Kind: content.Magazine, UUID: uuid.UUID{1}, Fingerprint: "same"}, content.Work{Kind: content.Issue, UUID: uuid.UUID{2}}
	overtaken, both := map[uuid.UUID]int64{header.UUID: 9}, Submission{Works: []content.Work{header, issue}}
	head := func(fingerprint string) func(uuid.UUID) string { return func(uuid.UUID) string { return fingerprint } }
	assert.Zero(t, both.SupersededBy(overtaken, head("same")))
	assert.EqualValues(t, 9, both.SupersededBy(overtaken, head("newer")))
	assert.EqualValues(t, 9, Submission{Works: []content.Work{header}}.SupersededBy(overtaken, head("same")))
}

func TestASkeletonHasNoText(t *testing.T) {
	person := content.Person{User: "ada", Name: "SECRET"}
	whole := Submission{
		Publisher: person, Message: "SECRET", Warnings: []string{"SECRET"}, Original: &content.Resource{Blob: "original", Filename: "SECRET"},
		Problems: []Problem{InvalidRole("authors", "SECRET", "", "").In(uuid.Nil, "SECRET")},
		Works: []content.Work{{
			Kind: content.Page, Body: "body", Source: "SECRET", Detail: []byte(`"SECRET"`), Contents: []content.Node{{Title: "SECRET"}},
			Resources: []content.Resource{{Blob: "file", Filename: "SECRET"}},
			Metadata:  content.Metadata{Title: "SECRET", Summary: "SECRET", Credits: map[content.Role][]content.Person{content.Author: {{Name: "SECRET"}, {User: "bo", Name: "SECRET"}}}},
		}},
	}
	skeleton := whole.Skeleton("whole")
	stored, err := json.Marshal(skeleton)
	require.NoError(t, err)
	assert.NotContains(t, string(stored), "SECRET")
	assert.Equal(t, []string{"ada", "bo"}, skeleton.People())
	for _, hash := range []string{"whole", "original", "body", "file"} {
		assert.Contains(t, string(stored), `"`+hash+`"`)
	}
}

func TestFaultsSayEachCauseOnce(t *testing.T) {
	var problems []Problem
	for _, file := range []string{"1.xhtml", "2.xhtml", "3.xhtml", "4.xhtml"} {
		for _, role := range []string{"authors", "publishers"} {
			problems = append(problems, InvalidRole(role, "Ada", "cnx-id", "ada").In(uuid.Nil, file))
		}
	}
	stored, err := json.Marshal(append(problems, InvalidMetadata("subjects", []string{"Owls", "Bats"}, "Choose others.")))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(stored, &problems))
	faults := Faults(problems)
	require.Len(t, faults, 2)
	assert.Equal(t, "The account “ada” is credited, but does not exist here.", faults[0].Cause)
	assert.Equal(t, "4 places: 1.xhtml, 2.xhtml, 3.xhtml and 1 more", faults[0].Where())
	assert.Equal(t, Fault{Cause: "The subject cannot be “Owls, Bats”.", Advice: "Choose others.", Places: []string{}}, faults[1])
}
