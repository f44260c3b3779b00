package magazines_test

import (
	"maps"
	"net/http"
	"net/url"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// boxes lists where Content Search finds a word, as in "2#xywh=1,2,3,4".
func boxes(c client, id, word string) (places []string) {
	for _, on := range c.Get("/iiif/" + id + "/search?q=" + url.QueryEscape(word)).Is(200).Strs("resources.#.on") {
		places = append(places, path.Base(on))
	}
	return places
}

func idOf(published reply) string {
	return path.Base(published.Is(200).Field("state", done).Str("paths.0"))
}

func newspaper(date, text string) files {
	return files{
		date + "/mets.xml": epubtest.METS{Type: "issue", MODS: epubtest.Newspaper(date), Pages: [][]string{{"1.png", "1.xml"}}}.String(),
		date + "/1.png":    scan(500, 500), date + "/1.xml": epubtest.ALTO(strings.Split(text, "\n")...),
	}
}

func TestDigitisedCollections(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	for _, check := range []func(*testing.T, *servertest.Server){newspapersGather, scannedBooksAreDescribed, standInsAreListed, unreadableScansAreReported} {
		check(t, s)
	}
	s.RequireRebuildable("periodicals")
}

func newspapersGather(t *testing.T, s *servertest.Server) {
	const id = "sn1_1900-06-03_01"
	first := newspaper("1900-06-03", "Das Thea⸗\nter der Mu\u0364hle")
	published := send(s.Admin, first, "language", "de").Field("paths", []string{"/springs/issues/" + id, "/springs/magazines/sn1"}).
		Field("pages", []string{"/issues/" + id, "/magazines/sn1"})
	send(s.Admin, first, "language", "de").Has(`@1"`).Lacks(`@2"`).Field("paths.#", 1)
	withoutText := maps.Clone(first)
	delete(withoutText, "1900-06-03/1.xml")
	send(s.Admin, withoutText, "language", "de").Has("1 of its 1 pages keep the text of the last version").Lacks(`@2"`)
	publish(s.Vetted("other", "g:publishers"), newspaper("1901-02-03", "Flood")).Field("paths.#", 1)

	assert.Equal(t, []string{"1#xywh=150,50,75,20", "1#xywh=50,100,75,20"}, boxes(s.Client, id, "Theater"))
	assert.Equal(t, []string{"1#xywh=250,100,75,20"}, boxes(s.Client, id, "Muehle"))
	s.Get("/find?q=Muehle+Theater").Field("items.#.url", []string{s.URL + "/issues/" + id + "/pages/1"})
	s.Browser().Get("/issues/"+id+"/pages/1?q=Theater").Has("scan-highlight", "Theater</mark>").Lacks("machine-read")
	as(s.Client, asText, "/springs/issues/"+id).Has("Das Thea⸗\r\nter der")
	manifest := s.Get("/iiif/3/manifest/"+id).Field("items.0.label.none.0", "11")
	s.Get(manifest.Str("items.0.annotations.0.id")).Field("items.0.body.value", "Das").Has("/canvas/1#xywh=50,50,75,20")
	s.Get(s.Get("/iiif/manifest/"+id).Str("sequences.0.canvases.0.otherContent.0.@id")).Field("resources.#", 5)
	assert.Equal(t, first["1900-06-03/1.xml"], s.Get(manifest.Str("items.0.seeAlso.0.id")).Body)
	s.Get(manifest.Str("rendering.0.id")).Has("Das Theater der")

	s.Get("/iiif/3/collection/sn1").Field("items.#.label.none.0", []string{"1900-06-03", "1901-02-03"})
	s.Browser().Get("/magazines/sn1").Has("?date=1900", "?date=1901")
	s.Browser().Get("/magazines/sn1?date=1901").Has("sn1_1901-02-03_01").Lacks(id)
	s.Idle()
	for work := range published.At("mapping").Map() {
		s.Browser().Follow("/contents/" + work).Has("Catalogue record")
	}
}

func scannedBooksAreDescribed(_ *testing.T, s *servertest.Server) {
	published := send(s.Admin, files{"a.png": scan(30, 40), "b.png": scan(31, 40)}, "title", "Sea charts", "author", "A. Pilot", "issued", "1850")
	id := idOf(published)
	s.Browser().Get("/issues/"+id).Has("Scanned book", "A. Pilot", "1850")
	for work := range published.At("mapping").Map() {
		s.Admin.Do(http.MethodPatch, "/contents/"+work, object{"title": "Charts of the sea"}).Is(200)
		s.Get("/iiif/3/manifest/"+id).Field("label.none.0", "Charts of the sea").Field("items.#.width", []int{30, 31})
		send(s.Admin, files{"c.png": scan(32, 40)}, "replaces", work).Field("mapping."+work, work+"@3")
		s.Idle()
		s.Get("/bdr:MW-"+work).Has("Charts of the sea", "A. Pilot")
	}
	s.Browser().Get("/magazines").Has("Charts of the sea", "/issues/"+id)
	s.Get("/springs/magazines").Lacks(id)
}

func standInsAreListed(_ *testing.T, s *servertest.Server) {
	publish(s.Admin, files{"a.xml": issue("early_1920_01", "Ann", "Text")})
	send(s.Admin, files{"a.xml": issue("closed_1920_01", "Ann", "Text")}, "access", "restricted").Field("state", done)
	s.Browser().Get("/magazines").Has("/magazines/early", "Quarto").Lacks("/magazines/closed")
	s.Browser().Get("/magazines/early").Is(200).Has("/issues/early_1920_01")
	s.Browser().Get("/magazines/closed").Is(404)
}

func unreadableScansAreReported(_ *testing.T, s *servertest.Server) {
	whole := scan(300, 300)
	garbled := whole[:50] + "garbled" + whole[57:]
	publication := "/publications/" + send(s.Admin, files{"cut.png": whole[:60], "garbled.png": garbled}, "title", "Wrecks").
		Has("cut.png: it cannot be shown: the image is cut off").Str("publication")
	s.Idle()
	s.Admin.Get(publication).Has("garbled.png: it cannot be shown: the image cannot be read").Field("warnings.#", 3)
	s.Admin.Browser().Get(publication).Has("1 scan cannot be shown", "garbled.png")
}

func digitised(t testing.TB, name ...string) string {
	data, err := os.ReadFile(corpus.Path(t, append([]string{"digitised"}, name...)...))
	require.NoError(t, err)
	return string(data)
}

func TestRealDeliveries(t *testing.T) {
	t.Parallel()
	record, alice := digitised(t, "park-record-ndnp.tar.gz"), files{"alice_1.png": digitised(t, "alice-hocr", "alice_1.png"), "tess.hocr": digitised(t, "alice-hocr", "tess.hocr")}
	s := servertest.Start(t, "--roles", "api,projector") // nothing here needs the tiles
	id := idOf(send(s.Admin, files{"issue.tar.gz": record}))
	s.Get("/springs/issues/"+id).Field("bmtnid", "sn85058233_1935-08-02_01").Field("title", "The Park Record").Field("volume", "56").Field("number", "27")
	s.Get("/iiif/3/manifest/"+id).Field("items.#.width", []int{4588, 4552}).Field("items.#.height", []int{7158, 7218})
	assert.Equal(t, []string{"1#xywh=449,4527,180,33"}, boxes(s.Client, id, "persistently"))
	assert.Equal(t, []string{"2#xywh=513,2265,194,34"}, boxes(s.Client, id, "technically"))
	assert.Equal(t, []string{"2#xywh=925,1933,39,21", "2#xywh=342,1970,146,28"}, boxes(s.Client, id, "entablature"))

	id = idOf(send(s.Admin, alice, "title", "Alice"))
	s.Get("/iiif/3/manifest/"+id).Field("items.#.width", []int{2488}).Field("items.#.height", []int{3507})
	assert.Equal(t, []string{"1#xywh=1746,1618,232,45"}, boxes(s.Client, id, "fortunately"))

	id = idOf(send(s.Admin, files{"scans.tar.gz": digitised(t, "tiff-folder.tar.gz")}, "title", "News"))
	s.Get("/iiif/3/manifest/"+id).Field("items.#.width", []int{7200, 7200, 7200, 7200}).Field("items.0.height", 9600)
}
