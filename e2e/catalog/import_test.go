package catalog_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/testkit/servertest"
)

func runImport(t testing.TB, s *servertest.Server, address string, paths ...string) (tally gjson.Result, ok bool) {
	args := []string{"catalog", "import", "--json", "--retry-for", "0s", "--server", address, "--key", s.Admin.Secret()}
	out, _, err := servertest.Run(t, append(args, paths...)...)
	return gjson.Parse(out), err == nil
}

// failingAfter passes so many requests on to a server.
func failingAfter(t *testing.T, s *servertest.Server, requests int32) string {
	target, err := url.Parse(s.URL)
	require.NoError(t, err)
	var seen atomic.Int32
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if seen.Add(1) > requests {
			panic(http.ErrAbortHandler)
		}
		httputil.NewSingleHostReverseProxy(target).ServeHTTP(w, r)
	}))
	t.Cleanup(proxy.Close)
	return proxy.URL
}

func TestImportResumes(t *testing.T) {
	s, dir := start(t), t.TempDir()
	for i := range 510 {
		id := fmt.Sprint("P", 1000+i)
		write(t, dir, fmt.Sprintf("a/%d/%s.ttl", i%7, id), person(id, "Someone", ""))
	}
	broken := write(t, dir, "a/0/P1.ttl", prefixes+"\nbdr:P1 oops")
	write(t, dir, "b/P1000-older.ttl", person("P1000", "Older", ""))
	write(t, dir, "b/set.TTL", encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), instance("1")+scans("1", 2, "")))
	write(t, dir, "b/two.trig", prefixes+`bdg:G1 { bdr:G1 a bdo:Place } bdg:G2 { bdr:G2 a bdo:Place }`)
	write(t, dir, "b/id-counters.json", `{"W00EGS": 7}`)
	write(t, dir, "b/notes.txt", "not a record")
	write(t, dir, ".git/P2.ttl", "not a record")

	tally, ok := runImport(t, s, failingAfter(t, s, 1), dir)
	require.False(t, ok)
	require.EqualValues(t, 500, tally.Get("created").Int())
	turtleOf(s.Admin).With("If-Match", "*").Post("/bdr:P1000/focusgraph", person("P1000", "Edited", "")).Is(200)

	tally, ok = runImport(t, s, s.URL, dir)
	require.False(t, ok, "one file is broken")
	require.Equal(t, `[14,0,500,1,1,1]`, tally.Get("[created,updated,unchanged,counters,skipped.#,failed.#]").Raw)
	require.Equal(t, broken, tally.Get("failed.0.file").String())
	require.Regexp(t, `(?i)line 3`, tally.Get("failed.0.problem").String())
	s.Get("/bdr:P1000").Has("Edited")
	s.Get("/bdr:P1001/revisions").Field("#", 1)
	requireSame(t, parse(t, scans("1", 2, "")), fetch(t, s.Client, "/bdr:W1"))
	s.Get("/ID/MW00EGS").Is(200).Has("MW00EGS7")

	write(t, dir, "a/0/P1.ttl", person("P1", "Mended", ""))
	tally, ok = runImport(t, s, s.URL, broken, write(t, dir, "b/two.trig", prefixes+`bdg:G1 { bdr:G1 a bdo:Topic }`))
	require.True(t, ok)
	require.Equal(t, `[1,1]`, tally.Get("[created,updated]").Raw)
}
