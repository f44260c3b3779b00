package publication

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/event"
	"pressmark/internal/fault"
)

func given(history ...event.Event) (p Publication) {
	for _, e := range history {
		p = Evolve(p, e)
	}
	return p
}

func TestEvaluate(t *testing.T) {
	id, submitted := uuid.New(), Submitted{ID: 7}
	for name, c := range map[string]struct {
		given Publication
		facts Facts
		then  []event.Event
	}{
		"it waits for its people":               {given(submitted), Facts{Vetted: true}, []event.Event{HeldForAcceptance{}}},
		"it is held only once":                  {given(submitted, HeldForAcceptance{}), Facts{}, nil},
		"a newcomer waits for a moderator":      {given(submitted), Facts{Accepted: true}, []event.Event{HeldForModeration{}}},
		"a vetted publisher does not":           {given(submitted), Facts{Accepted: true, Vetted: true}, []event.Event{Cleared{}}},
		"nor does a revision":                   {given(submitted), Facts{Accepted: true, Revises: true}, []event.Event{Cleared{}}},
		"approval stands if vetting is revoked": {given(submitted, HeldForModeration{}, Approved{}), Facts{Accepted: true}, []event.Event{Cleared{}}},
		"an answer can be taken back":           {given(submitted, HeldForModeration{}), Facts{}, []event.Event{HeldForAcceptance{}}},
		"a trial ends before moderation":        {given(Submitted{ID: 7, Trial: true}), Facts{Accepted: true}, []event.Event{Completed{}}},
		"a final state stays":                   {given(submitted, Rejected{}), Facts{Accepted: true, Vetted: true}, nil},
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
		"the ids are claimed first":               {given(submitted), Facts{Judged: true}, ClaimWorks},
		"unless one of them is another's":         {given(submitted), Facts{Judged: true, Forbidden: []uuid.UUID{uuid.New()}}, ChangeState},
		"then it is held or cleared":              {given(submitted), Facts{Judged: true, Claimed: true}, ChangeState},
		"a held one waits":                        {given(submitted, HeldForAcceptance{}), Facts{Judged: true, Claimed: true}, Wait},
		"a decision reaches the account":          {given(submitted, Approved{}), Facts{Claimed: true}, JudgePublisher},
		"also after the publication has ended":    {given(submitted, Rejected{}), Facts{}, JudgePublisher},
		"older uploads of its works go first":     {given(submitted, Cleared{}), Facts{Judged: true, Older: []int64{3}}, AdvanceOlder},
		"a cleared one is committed":              {given(submitted, Cleared{}), Facts{Judged: true}, Commit},
		"nothing follows the end, claimed or not": {given(submitted, Failed{}), Facts{Judged: true}, Wait},
	} {
		action, events := c.given.Next(c.facts)
		assert.Equal(t, c.then, action, name)
		assert.Equal(t, action == ChangeState, len(events) > 0, name)
	}
}
