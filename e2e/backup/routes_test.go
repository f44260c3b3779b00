package backup_test

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/servertest"
)

// fillings is searched in order. A route with a new variable needs a line here.
func (f furnished) fillings(s *servertest.Server) []servertest.Filling {
	of := func(values ...string) []string { return values }
	textbook := s.Follow("/contents/" + sample.TextbookID + ".json").Is(200)
	version := textbook.Str("id") + "@" + textbook.Str("version")
	page := version + ":" + textbook.Str("tree.contents.0.id")
	works := of(sample.TextbookID, f.closed, f.withdrawn, f.purged)
	numbers := of("1", "2", "5", "7", "8", "9")
	dictionary := "/dictionaries/" + sample.GlossarySiglum + "/v1"
	headword := s.Get(dictionary + "/headwords?q=*").Is(200)
	fill := servertest.Filled
	return []servertest.Filling{
		fill("^/api.*/basic.search/", "id", of("motion")),
		fill("/headwords/", "id", of(path.Base(headword.Str("data.0.headwords_url")))),
		fill("/articles/", "id", of(path.Base(headword.Str("data.0.articles_url")), "ebb")),
		fill("^/api|^/opds|^/publications|^/moderations", "id", numbers),
		fill("^/content/", "id", of(textbook.Str("legacy_id"))),
		fill("/iiif/image/", "id", of(f.scan)),
		fill("/iiif/|/springs/|^/issues/|^/magazines/", "id", of(sample.IssueID, sample.MagazineID, sample.VolumeScans)),
		fill("", "id", works), fill("", "uuid", works), fill("", "ident", of("1")),
		fill("", "idents", append(of(version, version+".json", page, page+".html"), works...)),
		fill("", "hash", textbook.Strs("resources.#.id")), fill("", "siglum", of(sample.GlossarySiglum, teiSiglum)),
		fill("^/exports/", "file", of(version+".epub", version+".zip")), fill("/iiif/image/", "file", of("default.jpg")),
		fill("", "region", of("full")), fill("", "size", of("20,")), fill("", "rotation", of("0")),
		fill("", "constituent", of("c002")), fill("", "part", of("canvas")), fill("", "page", of("1")),
		fill("^/recipes/", "name", of("textbook")), fill("", "name", of("2")),
		fill("", "uid", of("admin")), fill("", "username", of("ada", "eve")), fill("", "author", of("admin")),
		fill("", "slug", of("a-slug")), fill("", "rest", of("latest")), fill("", "slash", of("")), fill("", "version", of("v1")),
		fill("", "token", of("none")), fill("", "unknown", of("none")), fill("", "edition", of("any")), fill("", "asset", of("site.css")),
		fill("", "qname", of(sample.VolumeInstance, sample.VolumeScans, "me")), fill("", "scans", of(sample.VolumeScans)), fill("", "prefix", of("P1AB")),
		fill("", "revision", of(strings.Trim(s.Get("/"+sample.VolumeInstance).Is(200).Header.Get("ETag"), `W/"`))),
		fill("", "", of("unfilled")), // leads nowhere
	}
}

type request struct {
	path, accept string
	asAdmin      bool
}

func (q request) to(s *servertest.Server) servertest.Reply {
	c := s.Client
	if q.asAdmin {
		c = s.Admin
	}
	// Links are made from the host, so each server is told the same. None is followed.
	return c.With("Host", "localhost").With("Accept", q.accept).Get(q.path)
}

var (
	// aboutTheProcess tell of this server and its storage, not of the site.
	aboutTheProcess = []string{"/readyz", "/metrics", "/admin/status"}
	// leadNowhere are the routes that answer 404 whatever they are given.
	leadNowhere = regexp.MustCompile(`\{unknown|^/login/`)
	queries     = []string{"?q=motion&query=motion", "?q=type&byline=Room", "?verb=ListRecords&metadataPrefix=oai_dc", "?as_collated=false"}
)

// everyRead lists requests for each read route in the router's own list.
func everyRead(t *testing.T, s *servertest.Server, fillings []servertest.Filling) (requests []request) {
	for _, route := range s.Admin.Get("/routes").Is(200).At("@this").Array() {
		pattern, reached := route.Get("pattern").String(), false
		if !strings.Contains(route.Get("methods").Raw, http.MethodGet) || slices.Contains(aboutTheProcess, pattern) {
			continue
		}
		for _, path := range servertest.Fill(pattern, fillings) {
			first := request{path, "*/*", true}
			requests = append(requests, first)
			plain := first.to(s)
			if plain.Status == http.StatusNotFound {
				continue
			}
			reached, requests = true, append(requests, request{path, "*/*", false}, request{path, "text/html,application/xhtml+xml", true})
			for _, query := range queries {
				if asked := (request{path + query, "*/*", true}); unsigned(asked.to(s).Body) != unsigned(plain.Body) {
					requests = append(requests, asked)
				}
			}
		}
		assert.True(t, reached || leadNowhere.MatchString(pattern), "fillings has no values that lead anywhere in %s", pattern)
	}
	return requests
}

var (
	signed    = regexp.MustCompile(`(?i)(expires|signature|nonce)="?[\w%-]+`)
	clockTime = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:00)`)
)

// unsigned blanks what is made anew for each reply: signed links, and the nonces of scripts.
func unsigned(text string) string { return signed.ReplaceAllString(text, "$1=") }

// readAll also blanks clock times: only those that are later than since.
func readAll(s *servertest.Server, requests []request, since time.Time) map[request]string {
	replies := map[request]string{}
	for _, q := range requests {
		r := q.to(s)
		text := fmt.Sprintf("%d %s %s\n%s", r.Status, r.Header.Get("Content-Type"), r.Header.Get("Location"), r.Body)
		blanked := clockTime.ReplaceAllStringFunc(unsigned(text), func(found string) string {
			if at, err := time.Parse(time.RFC3339, found); err == nil && !at.Before(since) && at.Before(since.Add(24*time.Hour)) {
				return "NOW"
			}
			return found
		})
		if replies[q] = blanked; blanked == text {
			replies[q] += "\n" + r.Header.Get("ETag") + "\n" + r.Header.Get("Last-Modified")
		}
	}
	return replies
}

func TestAfterBackupWipeAndRestoreEveryReadGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	at := inPostgres(t)
	s := at.serve(t)
	fillings := furnish(t, s).fillings(s)
	requests := everyRead(t, s, fillings)
	s.Idle() // for the files that were made because they were asked for
	since := time.Now().Truncate(time.Second).Add(time.Second)
	time.Sleep(time.Until(since))
	want := readAll(s, requests, since)

	for _, next := range []storage{inEventStore(t), inPostgres(t)} {
		file := at.backUp(t)
		s.Stop()
		require.NoError(t, os.RemoveAll(at.data))
		at = next
		at.run(t, "restore", file)
		at.keepKey(t, s)
		s = at.serve(t)
		got, differing := readAll(s, requests, since), 0
		for q := range maps.Keys(want) {
			if !assert.Equal(t, want[q], got[q], "%+v with the event store %q", q, at.eventStore) {
				differing++
			}
			require.Less(t, differing, 10)
		}
	}
	require.Empty(t, at.run(t, "verify").Get("problems").Array())
	publish(s.Admin, book("After", "The press runs again."))
	t.Logf("%d requests", len(requests))
}
