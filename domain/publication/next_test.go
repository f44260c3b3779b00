package publication

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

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
