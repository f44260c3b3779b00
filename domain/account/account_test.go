package account

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestARepeatedStepDoesNotUndoALaterDecision(t *testing.T) {
	approval, rejection := Judged{Vetted: true, Publication: 1}, Judged{Publication: 2}
	a := Evolve(Evolve(Account{}, approval), rejection)
	require.False(t, a.Vetted)
	require.Empty(t, a.Judge(approval))
	require.Len(t, a.Judge(Judged{Vetted: true, Publication: 3}), 1)
}
