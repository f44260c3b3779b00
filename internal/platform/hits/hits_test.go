package hits

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
)

func TestOnlyPeopleAreCounted(t *testing.T) {
	const browser = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
	for _, c := range []struct {
		agent, header, value string
		views, downloads     int64
	}{
		{browser, "Range", "bytes=0-99", 1, 1}, {browser, "Range", "bytes=100-", 1, 0}, {browser, "Sec-Purpose", "prefetch", 0, 0},
		{browser, "Sec-Fetch-Dest", "empty", 0, 1}, {agent: "Mozilla/5.0 (Linux; Android 10; CUBOT X30) Chrome/120.0", views: 1, downloads: 1},
		{agent: "Mozilla/5.0 (compatible; Googlebot/2.1)"}, {agent: "curl/8.5.0"}, {agent: "python-requests/2.31"}, {},
	} {
		var counter Counter
		r, work := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil), uuid.New()
		r.Header = http.Header{"User-Agent": {c.agent}, c.header: {c.value}}
		counter.View(r, work)
		counter.Download(r, work)
		assert.Equal(t, tally{1, c.views, c.downloads}, counter.counts[work], c)
	}
}
