package manual_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/s3test"
	"pressmark/internal/testkit/servertest"
)

// fakeServices take the place of the services that the manual's examples name.
// start returns the shell text to put for the example.
var fakeServices = []struct {
	example *regexp.Regexp
	start   func(t *testing.T) string
}{
	{regexp.MustCompile(`postgres://(\w+@)?db(\.example\.org)?/\w+`), func(t *testing.T) string { return quoted(pgtest.URL(t)) }},
	{regexp.MustCompile(`'esdb://\w+:\w+@events\.example\.org:2113'`), func(t *testing.T) string { return quoted(esdbtest.URL(t)) }},
	{regexp.MustCompile(`"s3://[\w/]+\?endpoint=https://s3\.example\.org(&region=[\w-]+)?"`), func(t *testing.T) string { return quoted(s3test.New(t).URL()) }},
	{regexp.MustCompile(`PRESSMARK_S3_ACCESS_KEY=\.\.\. PRESSMARK_S3_SECRET_KEY=\.\.\.`), func(t *testing.T) string {
		keys := s3test.New(t).Env() // the same for every bucket
		return quoted(keys[0]) + " " + quoted(keys[1])
	}},
	{regexp.MustCompile(`https://login\.example\.org/`), func(t *testing.T) string {
		provider := httptest.NewServer(http.NotFoundHandler()) // it is not asked until a token comes
		t.Cleanup(provider.Close)
		return provider.URL
	}},
}

func quoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// withFakeServices puts a block that needs any into a subshell, so that the later
// blocks do not inherit what it exports.
func withFakeServices(t *testing.T, block string) string {
	replaced := block
	for _, s := range fakeServices {
		if s.example.MatchString(block) {
			replaced = s.example.ReplaceAllLiteralString(replaced, s.start(t))
		}
	}
	if replaced == block {
		return block
	}
	return "(\n" + replaced + ")\n"
}

// storesFor gives the variables of a script that moves a log between stores.
func storesFor(t *testing.T, script string) []string {
	if !strings.Contains(script, "$ESDB") {
		return nil
	}
	old := servertest.Start(t)
	old.Stop()
	return []string{"OLD=" + old.Database, "NEW=" + pgtest.URL(t), "NEWER=" + pgtest.URL(t), "SPARE=" + pgtest.URL(t), "ESDB=" + esdbtest.URL(t)}
}
