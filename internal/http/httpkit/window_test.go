package httpkit_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/http/httpkit"
)

func TestThePagesAroundAWindow(t *testing.T) {
	items := []int{1, 2, 3, 4, 5}
	for query, want := range map[string]struct {
		items          []int
		previous, next int
	}{
		"": {[]int{1, 2}, 0, 2}, "page=0": {[]int{1, 2}, 0, 2}, "page=x": {[]int{1, 2}, 0, 2},
		"page=2": {[]int{3, 4}, 1, 3}, "page=3": {[]int{5}, 2, 0}, "page=2147483647": {[]int{}, 3, 0},
	} {
		window := httpkit.PageOf(httptest.NewRequest(http.MethodGet, "/?"+query, nil), 2)
		previous, next, last := window.Around(len(items))
		require.Equal(t, want.items, httpkit.Cut(items, window), query)
		require.Equal(t, []int{want.previous, want.next, 3}, []int{previous, next, last}, query)
	}
}
