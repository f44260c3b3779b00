package queries

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestExactHitsComeFirstAndThenTheSetsAlternate(t *testing.T) {
	sets := []resultSet{{total: 4}, {}, {total: 3, exact: 2}, {total: 1, exact: 1}}
	all := []hitRef{{2, 0}, {3, 0}, {2, 1}, {0, 0}, {2, 2}, {0, 1}, {0, 2}, {0, 3}}
	for offset := range len(all) {
		for limit := 1; limit < 10; limit++ {
			require.Equal(t, all[offset:min(offset+limit, len(all))], interleave(sets, offset, limit))
		}
	}
	require.Empty(t, interleave(sets, len(all), 5))
}
