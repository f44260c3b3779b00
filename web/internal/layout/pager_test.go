package layout

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPaging(t *testing.T) {
	all := []int{1, 2, 3, 4, 5}
	pagerAt := func(page string) *Pager {
		return PagerOf(httptest.NewRequest(http.MethodGet, "/list?q=a&page="+page, nil), 2)
	}
	for page, want := range map[string]struct {
		items          []int
		previous, next string
	}{
		"junk": {[]int{1, 2}, "", "/list?page=2&q=a"},
		"2":    {[]int{3, 4}, "/list?page=1&q=a", "/list?page=3&q=a"},
		"3":    {[]int{5}, "/list?page=2&q=a", ""},
	} {
		counted, uncounted := pagerAt(page), pagerAt(page)
		offset, limit := uncounted.Window()
		assert.Equal(t, want.items, OnPage(counted, all))
		assert.Equal(t, want.items, Cut(uncounted, all[offset:min(offset+limit, len(all))]))
		for _, p := range []*Pager{counted, uncounted} {
			assert.Equal(t, []string{want.previous, want.next}, []string{p.Previous(), p.Next()}, page)
		}
	}
	beyond := pagerAt("2147483647")
	assert.Empty(t, OnPage(beyond, all))
	assert.Equal(t, "/list?page=3&q=a", beyond.Previous())
}
