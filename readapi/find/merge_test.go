package find

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestExactHitsComeFirstAndThenThePilesTakeTurns(t *testing.T) {
	piles := []pile{{total: 4}, {}, {total: 3, exact: 2}, {total: 1, exact: 1}}
	all := []card{{2, 0}, {3, 0}, {2, 1}, {0, 0}, {2, 2}, {0, 1}, {0, 2}, {0, 3}}
	for offset := range len(all) {
		for limit := 1; limit < 10; limit++ {
			require.Equal(t, all[offset:min(offset+limit, len(all))], deal(piles, offset, limit))
		}
	}
	require.Empty(t, deal(piles, len(all), 5))
}
