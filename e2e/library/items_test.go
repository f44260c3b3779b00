package library_test

import (
	"encoding/xml"
	"fmt"
	"path"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
)

func TestListsCountOnlyWhatIsShown(t *testing.T) {
	s := start(t)
	for i := 1; i <= 8; i++ {
		for range 2 { // the same file again is the same title
			s.Get(lend(s.Admin, "a.pdf", pdf+strconv.Itoa(i), "title", fmt.Sprint("Title ", i%2))).Field("data.id", strconv.Itoa(i))
		}
	}
	for _, id := range s.Get(items+"/1,2,3").Field("meta.count", 3).Strs("data.#.attributes.uuid") {
		withdraw(s, id, false)
	}
	s.User("new").Send("waits.pdf", pdf).Field("state", "Waiting for moderation")

	check := func() {
		s.Get("/api/repo-items/?range=1").Field("data.#.id", []string{"4"}).Field("meta.count", 5).Sends("Content-Type", "application/vnd.api+json; charset=utf-8")
		var seen []string
		for next := items + "?range=2&sort=-label"; next != ""; {
			page := s.Get(next).Is(200)
			seen, next = append(seen, page.Strs("data.#.id")...), page.At("links.next").String()
		}
		require.Equal(t, []string{"5", "7", "4", "6", "8"}, seen)
	}
	check()
	s.RequireRebuildable("library")
	check()

	s.Get(items+"?range=2&page=9").Field("data", []string{}).Lacks(`"next"`).Has("page%5Bnumber%5D=3&page%5Bsize%5D=2")
	s.Get(items+"?range=999").Field("links", object{"self": s.URL + items + "?range=999"})
	s.Get(items+"/3,4?fields=label").Field("meta.count", 1).Field("data.0.attributes", object{"label": "Title 0"})
	for filter, want := range map[string][]string{
		"filter[id][value]=6&filter[id][operator]=%22>%22":                                                  {"7", "8"},
		"filter[id][value][0]=2&filter[id][value][1]=5&filter[id][operator][0]=BETWEEN":                     {"4", "5"},
		"filter[id][value][0]=4&filter[id][value][1]=8&filter[id][operator]=NOT%20IN":                       {"5", "6", "7"},
		"filter[id][value][0]=4&filter[id][operator][0]=>&filter[id][value][1]=6&filter[id][operator][1]=<": {"5"},
		"filter[label]=TITLE%201&filter[format]=PDF":                                                        {"5", "7"},
		"filter[label][value]=e%201&filter[label][operator]=CONTAINS":                                       {"5", "7"},
		"filter[label][value]=%25&filter[label][operator]=STARTS_WITH":                                      {},
		"filter[label]=%00%22%7B'%5C":                                                                       {},
	} {
		s.Get(items+"?"+filter).Is(200).Field("data.#.id", want)
	}
	for path, status := range map[string]int{
		"?range=0": 400, "?page=x": 400, "?sort=colour": 400, "?filter[colour]=red": 400, "?filter[id]=x": 400, "?filter[id][value]=1&filter[id][operator]=LIKE": 400,
		"/4?loadByFieldName=colour": 400, "/1": 404, "/99": 422, "/99999999999": 422, "/junk?loadByFieldName=uuid": 422,
	} {
		s.Get(items+path).Is(status).Field("status", status)
	}
	s.Get("/repo-items/?range=1").Field("data.#.id", []string{"4"})
	require.Equal(t, "PDF", filesOf(s.Get(lend(s.Admin, "ten.rtf", `{\rtf1}`, "replaces", path.Base(lend(s.Admin, "nine.pdf", pdf)))))[0].Get("format").String(), "file 9 comes before file 10")
	s.Get("/api/v2.0/repo_items").Is(404)
	s.Get("/api/nothing").Is(404).Field("detail", "Not Found")
	s.Get("/api/v1.0/fileResources?range=2&sort=-filesize").Field("meta.count", 7).Field("data.#.id", []string{"4", "5"})
	s.Get("/api/").Has("users:1.1", "repo_items:1.0", "basic_search:1.1").Lacks("users:1.0")
	s.Get("/api?all=true").Has("users:1.0")
	s.Do("OPTIONS", items+"/4", nil).Is(200).Field("data.0.creators.info.label", "Creator")
}

func TestABookIsAnItem(t *testing.T) {
	s := start(t)
	b := book("Éclipse", "The corona shows.")
	b.Language, b.Creators, b.Metadata = "fr", []string{"Zoë Writer"}, `<dc:identifier>urn:isbn:978-0-306-40615-7</dc:identifier><dc:date>2015</dc:date>
		<dc:description>&lt;p&gt;Sun &amp;amp; moon&lt;/p&gt;</dc:description><meta property="schema:accessMode">textual</meta>
		<meta property="schema:accessModeSufficient">textual, visual</meta><meta property="dcterms:conformsTo" id="c">EPUB Accessibility 1.1 - WCAG 2.1 Level AA</meta>
		<meta property="a11y:certifiedBy" refines="#c">Us</meta>`
	id := publish(s.Admin, b)
	old := book("Corona", "Nothing here.")
	old.EPUB2 = true
	publish(s.Admin, old)
	closed := book("Closed", "A corona, and a penumbra.")
	publish(s.Admin, closed, "access", "restricted")
	patron := s.User("pat", patrons)
	s.Idle()

	item := s.Get(items+"/uuid="+id+"?loadByFieldName=uuid").Is(200).Field("data.id", "1").Lacks(`"meta"`)
	for field, want := range (object{
		"label": "Éclipse", "abstract": "Sun & moon", "creators": b.Creators, "isbn": []string{"9780306406157"}, "languages": []string{"fre"},
		"published_date": []object{{"qualifier": "Issued", "dc_date": "2015"}},
	}) {
		item.Field("data.attributes."+field, want)
	}
	require.JSONEq(t, `{"accessMode":["textual"],"accessModeSufficient":["textual,visual"],"conformsTo":"EPUB Accessibility 1.1 - WCAG 2.1 Level AA","certifiedBy":"Us"}`,
		fileIn(t, item, "EPUB 3").Get("accessibility").Raw)
	require.Len(t, filesOf(item), 2, "the original and the EPUB export")
	for _, file := range filesOf(item) {
		require.Len(t, s.Get(file.Get("s3_path_signed").String()).Is(200).Body, int(file.Get("filesize").Int()))
		s.Get(file.Get("self").String()).Is(200).Has("signature=")
	}
	for _, filter := range []string{"[accessMode]=textual", "[isbn]=978-0-306-40615-7", "[languages]=fr"} {
		s.Get(items+"?filter"+filter).Field("data.#.id", []string{"1"})
	}
	s.Get(items+"?filter[format]=EPUB%202").Field("data.#.id", []string{"2"})
	s.Get(items+"/3").Field("data.attributes.label", "Closed").Lacks("s3_path_signed")
	require.Equal(t, string(closed.Bytes()), s.Get(linkTo(t, patron.Get(items+"/3"), "EPUB 3")).Body)

	const search = "/api/v1.1/basic_search/"
	for words, want := range map[string][]int{"corona": {2, 1}, "ECLIPSE": {1}, "zoe%20corona": {1}, "978-0-306-40615-7": {1}, "closed": {3}, "penumbra": {}, "%3F": {}} {
		s.Get(search+words).Is(200).Field("data.#.entity_id", want).Field("count", len(want))
	}
	s.Get(search+"%22corona%20shows%22").Field("count", 1)
	s.Get(search+"%22shows%20corona%22").Field("count", 0)
	s.Get(search + "closed").Lacks("penumbra")
	patron.Get(search+"penumbra").Field("data.#.entity_id", []int{3}).Has("<mark>penumbra</mark>")
	s.Get(search+"corona?filter[language]=fre&sort=title").Field("count", 1).Field("facets.languages", []object{{"filter": "fre", "count": 1}})

	var feed struct {
		Entries []struct {
			Title string `xml:"http://www.w3.org/2005/Atom title"`
			Links []struct {
				Href string `xml:"href,attr"`
			} `xml:"link"`
		} `xml:"http://www.w3.org/2005/Atom entry"`
	}
	require.NoError(t, xml.Unmarshal([]byte(s.Get("/opds").Is(200).Body), &feed))
	require.Len(t, feed.Entries, 3)
	require.Equal(t, "Closed", feed.Entries[0].Title)
	s.Get(feed.Entries[0].Links[0].Href).Is(401)
	s.Basic("pat", "wrong").Get("/opds").Is(401)
	require.Equal(t, string(closed.Bytes()), s.Basic("pat", "pat's password").Follow(feed.Entries[0].Links[0].Href).Body)
	s.Get("/opds/opensearch.xml").Has("/opds/search?q={searchTerms}")
	s.Get("/opds/search?q=eclipse").Has("Éclipse").Lacks("Closed")
	found := s.Get("/opds/v2/search?query=corona&language=fre").Field("publications.#.metadata.title", []string{"Éclipse"})
	require.Equal(t, string(b.Bytes()), s.Follow(found.Str("publications.0.links.0.href")).Body)
	s.With("Accept", "application/opds+json").Get("/opds").Field("metadata.numberOfItems", 3)
	s.With("Accept", "application/atom+xml;q=0.5, application/opds+json").Get("/opds").Field("metadata.numberOfItems", 3)
}

func TestTheAccessibilityCheck(t *testing.T) {
	s := start(t)
	b := book("Faults", `<img src="../a.png"/><img src="../a.png" alt=""/><img src="../a.png" alt="A dot"/></p><h1>A</h1><h3>B</h3><h2>C</h2><p>`)
	b.Files = epubtest.Files{"a.png": epubtest.PNG(1)}
	upload := b.Unpacked().Replace("OEBPS/content.opf", "<dc:language>en</dc:language>", "").Zip()
	rules := []string{"no-language", "image-without-text", "skipped-heading-level"}
	id := s.User("new").Submit(upload).Field("accessibility.#.rule", rules).Field("accessibility.1.file", "OEBPS/text/1.xhtml").Field("warnings", []string{}).Str("publication")
	s.Admin.Get("/moderations/"+id).Field("accessibility.#.rule", rules)
	s.Get("/publications/" + id).Lacks("accessibility")

	clean := book("Clean", "Text.")
	s.Admin.Submit(clean.Bytes()).Field("accessibility", []string{})
	clean.Metadata = `<meta property="schema:accessibilityHazard">none</meta>`
	s.Admin.Submit(clean.Bytes()).Has("@2.1")
	s.Get(items+"?filter[accessibilityHazard]=none").Field("meta.count", 1)
}
