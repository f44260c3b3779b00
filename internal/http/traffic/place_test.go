package traffic

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAWaiterHoldsNoPlaceAndWaitersAreBounded(t *testing.T) {
	gate := NewGate(Limits{Requests: 1, Waiting: 1}, 1<<20)
	admit := func() (*Place, error) { return gate.Admit(httptest.NewRequest(http.MethodGet, "/", nil), false) }
	first, err := admit()
	require.NoError(t, err)
	resume, err := first.Leave()
	require.NoError(t, err)
	resumeInner, err := first.Leave()
	require.NoError(t, err)
	resumeInner()

	second, err := admit()
	require.NoError(t, err)
	_, err = second.Leave()
	require.ErrorContains(t, err, "--max-waiting")
	_, err = admit()
	require.ErrorContains(t, err, "--max-requests", "one that is refused keeps its place")
	second.Release()

	resume()
	require.Zero(t, gate.Idle())
	_, err = admit()
	require.ErrorContains(t, err, "--max-requests", "the first has a place again")

	resume, _ = first.Leave()
	second, _ = admit()
	resume() // with no place to be had, it goes on
	first.Release()
	_, err = admit()
	require.Error(t, err, "and gives back none")
	second.Release()
	_, err = admit()
	require.NoError(t, err)
}

func TestAWaiterStillCountsForItsBody(t *testing.T) {
	gate := NewGate(Limits{Requests: 4, Waiting: 10}, 8<<20)
	post := func(size int) (*Place, error) {
		return gate.Admit(httptest.NewRequest(http.MethodPost, "/", strings.NewReader(strings.Repeat("x", size))), false)
	}
	large, err := post(3 << 20)
	require.NoError(t, err)
	_, err = large.Leave()
	require.NoError(t, err)
	_, err = post(1 << 20)
	require.Error(t, err)
	_, err = post(1)
	require.NoError(t, err)
}
