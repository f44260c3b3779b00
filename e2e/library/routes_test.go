package library_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/converter"
	"pressmark/internal/testkit/servertest"
)

// fillings is searched in order. A route with a new variable needs a line here.
func (h secretWorks) fillings() []servertest.Filling {
	one := func(values ...string) []string { return values }
	named := slices.Concat(h.issues, h.magazines)
	fill := servertest.Filled
	return []servertest.Filling{
		fill("^/api.*/basic.search/", "id", one(bait)),
		fill("^/api.*/repo.items/", "id", slices.Concat(upTo(2), one("1,2"), h.works)),
		fill("^/api/|^/api-keys|^/opds|^/v1|/dictionaries/", "id", upTo(4)),
		fill("^/publications|^/moderations", "id", h.publications),
		fill("^/users/role-acceptance/", "ident", slices.Concat(h.publications, h.works)),
		fill("^/content/", "id", h.legacy), fill("^/library/.*/pages/", "uuid", h.idents),
		fill("/iiif/image/", "id", h.images),
		fill("/iiif/|/springs/|/issues/|/magazines/", "id", named),
		fill("", "id", slices.Concat(h.works, named, h.publications)),
		fill("", "idents", h.idents), fill("", "ident", h.idents), fill("", "uuid", h.works), fill("", "hash", h.hashes), fill("", "siglum", h.sigla),
		fill("^/exports/", "file", h.exports), fill("/iiif/image/", "file", one("default.jpg")),
		fill("", "region", one("full")), fill("", "size", one("1,")), fill("", "rotation", one("0")),
		fill("", "constituent", one("c002")), fill("", "page", one("1", "2")), fill("", "part", one("canvas")),
		fill("^/recipes/", "name", one("textbook")), fill("", "name", one("2")),
		fill("", "uid", h.sigla), fill("", "username", h.sigla), fill("", "author", h.sigla),
		fill("", "style", one("ris")), fill("", "slug", one("a-slug")), fill("", "rest", one("latest")), fill("", "slash", one("")), fill("", "version", one("v1")),
		fill("", "key", one("none")), fill("", "sha1", one("none")), fill("", "correction", one("none")),
		fill("", "annotation", one("none")), fill("", "job", one("none")), fill("", "token", one("none")), fill("", "unknown", one("none")), fill("", "edition", one("any")), fill("", "asset", one("site.css")),
		fill("", "qname", one("bdr:W1")), fill("", "revision", one("1")), fill("", "scans", one("bdr:W1")), fill("", "prefix", one("W")),
		fill("", "group", one("bdr:I1")), fill("", "volume", one("bdr:I1")), fill("", "filename", one("1.jpg")),
	}
}

// aboutNoWork matches the routes at which even a patron may find nothing: those
// of catalogue records, of highlights and drafts, of what is unknown, of a sitemap, which needs an open work, and of a PDF, which needs Poppler.
var aboutNoWork = regexp.MustCompile(`/drafts/|/corrections/|\{(qname|scans|prefix|unknown|annotation|author|job|uuid\}/pages)`)

// probe is one request, with what a patron got for it.
type probe struct {
	pattern, path, accept string
	secret                bool
	etag                  string
}

var (
	accepts = []string{"text/html,application/xhtml+xml", "application/xhtml+xml", "text/plain", "application/tei+xml"}
	queries = []string{
		"?q=" + bait + "&query=" + bait, "?q=" + magazineBait + "&byline=Room", "?verb=ListRecords&metadataPrefix=oai_dc", "?as_collated=false",
	}
	fileType = regexp.MustCompile(`^(image|audio)/|^application/(pdf|zip|epub)`)
	fileLink = regexp.MustCompile(`(?i)signature=`)
)

// leakIn says what a reply holds of a work. The site has no open one.
func leakIn(r reply, p probe) string {
	if i := slices.IndexFunc(secrets, func(word string) bool { return strings.Contains(r.Body, word) }); i >= 0 {
		return "text"
	}
	if fileLink.MatchString(r.Body + r.Header.Get("Location")) {
		return "a signed link"
	}
	if fileType.MatchString(r.Header.Get("Content-Type")) && !strings.HasPrefix(p.pattern, "/static/") {
		return "a file"
	}
	return ""
}

// warm asks for a path, and tries other formats and queries where something answers.
func warm(t *testing.T, reader client, pattern, path, cacheControl string) (probes []probe, answered bool) {
	ask := func(p probe) reply {
		r := reader.With("Accept", p.accept).Get(p.path)
		if leakIn(r, p) != "" {
			p.secret, p.etag = true, r.Header.Get("ETag")
			assert.Contains(t, r.Header.Get("Cache-Control"), cacheControl, "a shared cache may keep %s", p.path)
		}
		probes = append(probes, p)
		return r
	}
	if status := ask(probe{pattern: pattern, path: path, accept: "*/*"}).Status; status > http.StatusOK && status != http.StatusBadRequest && status != http.StatusNotAcceptable {
		return probes, status != http.StatusNotFound
	}
	for _, accept := range accepts {
		ask(probe{pattern: pattern, path: path, accept: accept})
	}
	for _, query := range queries {
		ask(probe{pattern: pattern, path: path + query, accept: "*/*"})
	}
	ask(probe{pattern: pattern, path: path + queries[0], accept: accepts[0]})
	return probes, true
}

func TestNoRouteGivesAStrangerARestrictedOrPendingWork(t *testing.T) {
	s := start(t, "--default-dictionary", "closed")
	probes, writes := walk(t, s, hoardOf(t, s), s.User("pat", patrons, "g:reviewers"), "private, no-store")
	requireGuarded(t, s, probes, writes)
}

func TestNoRouteGivesAStrangerAWorkThatWasRestrictedOrWithdrawnLater(t *testing.T) {
	s := start(t, "--default-dictionary", "closed")
	var h secretWorks
	owner := s.Vetted("closed")
	h.add(t, owner, "closed", done)
	s.Idle()
	probes, writes := walk(t, s, h, s.Client, "") // this fills every cache
	link := linkTo(t, s.Get(items+"/1"), "EPUB 3")
	setAccess := func(level string) {
		for _, work := range owner.Get("/works").Strs("#.id") {
			owner.Put("/contents/"+work+"/access", object{"access": level}).Is(200)
		}
	}

	setAccess("restricted")
	requireGuarded(t, s, probes, writes)
	s.Get(strings.TrimPrefix(link, s.URL)).Is(403)
	s.Get("/publications/1").Lacks("mapping")
	for _, list := range []string{"/changes", "/sitemap_index.xml", "/feeds/recent.rss", "/feeds/oai?verb=ListRecords&metadataPrefix=oai_dc"} {
		s.Get(list).Is(200).Lacks("closed", "/contents/")
	}

	setAccess("open")
	probes = slices.DeleteFunc(probes, func(p probe) bool { return !p.secret })
	requireServed(t, s.Client, probes, "")
	requireFailingClosed(t, s, owner.Get("/works"), probes)
}

// walk reads every route as someone who may see the works. A secret must come with cacheControl, if that is given.
func walk(t *testing.T, s *servertest.Server, h secretWorks, reader client, cacheControl string) (probes []probe, writes map[string][]string) {
	fillings, writes := h.fillings(), map[string][]string{}
	for _, route := range s.Admin.Get("/routes").Is(200).At("@this").Array() {
		pattern, reached := route.Get("pattern").String(), false
		paths := servertest.Fill(pattern, fillings)
		for _, method := range route.Get("methods").Array() {
			if !slices.Contains([]string{http.MethodGet, http.MethodHead}, method.String()) {
				writes[method.String()] = append(writes[method.String()], paths...)
			}
		}
		for _, path := range paths {
			asked, answered := warm(t, reader, pattern, path, cacheControl)
			probes, reached = append(probes, asked...), reached || answered
		}
		assert.True(t, reached || len(paths) > 0 && (aboutNoWork.MatchString(pattern) || paths[0] == pattern), "fillings has no values that lead anywhere in %s", pattern)
	}
	return probes, writes
}

// requireGuarded repeats a walk's requests as an anonymous caller.
func requireGuarded(t *testing.T, s *servertest.Server, probes []probe, writes map[string][]string) {
	var guarded []string
	for _, p := range probes {
		anonymous := s.With("Accept", p.accept)
		assert.Empty(t, leakIn(anonymous.Get(p.path), p), "GET %s as %s", p.path, p.accept)
		if p.secret {
			guarded = append(guarded, p.pattern)
			assert.NotEqual(t, http.StatusNotModified, anonymous.With("If-None-Match", p.etag).Get(p.path).Status, "a 304 confirms %s", p.path)
		}
	}
	for method, paths := range writes {
		for _, path := range paths {
			assert.Empty(t, leakIn(s.Do(method, path, nil), probe{}), "%s %s", method, path)
		}
	}

	// The walk proves something only if it can see a secret of each kind.
	guarded = slices.Compact(guarded)
	for _, kind := range []string{"/contents/", "/search", "/resources/", "/exports/", "/springs/", "/iiif/image/", "/dictionaries/", "/api/basic_search/", "/opds/files/", "/issues/", "/compare/"} {
		require.True(t, slices.ContainsFunc(guarded, func(pattern string) bool { return strings.HasPrefix(pattern, kind) }), "a patron saw no secret below %s", kind)
	}
	if converter.CheckPoppler() == nil {
		require.Subset(t, guarded, []string{"/library/{uuid}/pages/{page}", "/library/{uuid}/pages/{page}/image"})
	}
	t.Logf("%d requests; %d routes gave a patron what an anonymous caller did not get", len(probes), len(guarded))
}
