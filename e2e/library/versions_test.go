package library_test

import (
	"crypto/sha256"
	"fmt"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func withdrawVersion(s *servertest.Server, id, version string, purge bool) reply {
	return s.Admin.Put("/withdrawals/"+id, object{"reason": "A slip.", "version": version, "purge": purge}).Is(200)
}

func restoreVersion(s *servertest.Server, id, version string) reply {
	return s.Admin.Delete("/withdrawals/"+id+"?version="+version, nil)
}

// edition has a page that never changes, and one with a word and a picture of its own.
func edition(word string) (b epubtest.Ordinary, picture string) {
	picture = epubtest.PNG(word[0])
	b = book("Tides", word+` water<img src="../a.png" alt=""/>`)
	b.Spine, b.Files = append(b.Spine, epubtest.Item{Title: "Two", Body: "<p>constant</p>"}), epubtest.Files{"a.png": picture}
	return b, sha1Of(picture)
}

func requireFound(t *testing.T, s *servertest.Server, word string, found bool) {
	t.Helper()
	for list, count := range map[string]string{"/search?q=": "results.total", "/find?q=": "total", "/api/basic_search/": "count"} {
		require.Equal(t, found, s.Get(list+word).Is(200).At(count).Int() > 0, "%s%s", list, word)
	}
}

func TestOneVersionOfABookIsWithdrawnRestoredAndPurged(t *testing.T) {
	s := start(t)
	first, kept := edition("neap")
	second, picture := edition("slack")
	id := publish(s.Admin, first, "recipe", "textbook")
	s.Idle()
	publish(s.Admin, second, "recipe", "textbook")
	s.Idle()
	pages := s.Get("/contents/" + id + "@1.2.json?as_collated=false").Strs("tree.contents.#.id")
	changed, only := pages[0][:36], []string{
		"/contents/" + id + "@1.2.json", "/contents/" + id + "@1.2:" + pages[0] + ".html", "/contents/" + id + "@1.2:" + pages[1] + ".json",
		"/contents/" + pages[0] + ".json", "/extras/" + id + "@1.2", "/exports/" + id + "@1.2.epub", "/exports/" + pages[0] + ".zip",
		"/diffs/" + id + "@1.2", "/diffs/" + id + "@1.1?from=1.2", "/compare/" + id + "@1.2", "/search/" + id + "@1.2?q=water",
		"/resources/" + picture, "/iiif/image/3/" + picture + "/info.json",
	}
	answer := func(status int) {
		for _, address := range only {
			s.Follow(address).Is(status)
		}
	}
	answer(200)

	withdrawVersion(s, id, "1.2", false).Field("versions", []string{id + "@1.2", pages[0]})
	answer(410)
	s.Get(only[0]).Has("This version of the book was withdrawn. Reason: A slip.")
	s.Follow("/contents/"+id+".json").Field("version", "1.1")
	s.Follow("/contents/" + changed + ".html").Has("neap")
	s.Follow("/extras/"+id).Field("headVersion", "1.1")
	s.Get("/contents/" + pages[1] + ".json").Is(200)
	s.Get("/resources/" + kept).Is(200)
	s.Get("/versions/" + id + "@1.1").Lacks("1.2")
	requireFound(t, s, "slack", false)
	requireFound(t, s, "neap", true)
	require.Len(t, filesOf(s.Get(items+"/1")), 2, "the upload and the export of the first version")
	s.Get(strings.TrimPrefix(linkTo(t, s.Get(items+"/1"), "EPUB 3"), s.URL)).Has(string(first.Bytes()))
	s.Get("/changes").Field(`items.#(action=="withdrawn")#.version`, []string{"1.2", "2"})
	s.Idle()
	s.Get("/bdr:MW-" + id).Has("Version 1.1")

	s.Admin.Put("/withdrawals/"+id, object{"reason": "A libel.", "version": 1.2}).Is(200)
	s.Get(only[3]).Is(410).Has("A libel.")
	s.Admin.Get("/withdrawals").Field("#.version", []string{"1.2"})
	restoreVersion(s, id, "1.2").Is(200)
	answer(200)
	requireFound(t, s, "slack", true)
	requireFound(t, s, "neap", false)

	withdrawVersion(s, id, "1.2", true)
	restoreVersion(s, id, "1.2").Is(409)
	s.Idle()
	answer(410)
	require.NoFileExists(t, blobOf(s, second.Bytes()))
	require.FileExists(t, blobOf(s, first.Bytes()))
	s.Follow("/contents/" + id + ":" + pages[1] + ".html").Has("constant")
	s.RequireRebuildable()

	for i, again := range []epubtest.Ordinary{second, first} {
		version := fmt.Sprintf("%d.1", i+2)
		s.Admin.Submit(again.Bytes(), "recipe", "textbook").Field("books", []string{id + "@" + version})
		s.Idle()
		s.Follow("/contents/" + id + ":" + changed + ".html").Has([]string{"slack", "neap"}[i])
		s.Follow("/resources/" + []string{picture, kept}[i]).Is(200)
		s.Get("/diffs/"+id+"@"+version).Field("from.version", "1.1")
		withdrawVersion(s, id, version, false)
	}
	s.RequireRebuildable()

	for version, status := range map[string]int{"": 400, "two": 400, "9.1": 404} {
		s.Admin.Put("/withdrawals/"+id, object{"reason": "A slip.", "version": version}).Is(status)
	}
}

func TestAWithdrawnVersionOfAPageLeavesItsBook(t *testing.T) {
	s := start(t)
	first, _ := edition("neap")
	second, _ := edition("slack")
	id := publish(s.Admin, first, "recipe", "textbook")
	publish(s.Admin, second, "recipe", "textbook")
	s.Idle()
	page := s.Get("/contents/" + id + "@1.2.json?as_collated=false").Str("tree.contents.0.id")[:36]

	withdrawVersion(s, page, "2", false).Field("rebaking", []string{id + "@1.2"})
	s.Get("/contents/" + id + "@1.2:" + page + ".html").Is(410)
	requireFound(t, s, "slack", false)
	s.Idle()
	s.Get(items + "/1").Lacks("book.epub")
	s.Follow("/contents/" + id + "@1.1:" + page + ".html").Has("neap")

	restoreVersion(s, page, "2").Is(200)
	s.Idle()
	s.Follow("/contents/" + id + ":" + page + ".html").Has("slack")
	requireFound(t, s, "slack", true)
	s.RequireRebuildable()
}

func TestEveryKindGoesBackToItsEarlierVersion(t *testing.T) {
	s := start(t)
	_, _, tei := magazineCalled(t, "tides")
	issue := strings.Replace(sample.IssueID, sample.MagazineID, "tides", 1)
	for _, kind := range []struct {
		name, read string
		content    func(word string) string
	}{
		{"tides.csv", "/dictionaries/tides?q=jala", func(word string) string { return "id,headword,definition\n1,jala," + word + "\n" }},
		{"issue.xml", "/springs/issues/" + issue, func(word string) string { return strings.ReplaceAll(tei, magazineSecret, word) }},
		{"talking.zip", "/api/basic_search/tidal", func(word string) string { return string(daisy202("tidal " + word).Zip()) }},
	} {
		var id string
		upload := func(word, version string, fields ...string) {
			sent := s.Admin.Send(kind.name, kind.content(word), fields...).Field("state", done).Str("mapping.@values.0")
			id = sent[:36]
			require.Equal(t, id+"@"+version, sent)
		}
		read := func() reply { return s.With("Accept", "application/tei+xml, */*").Follow(kind.read) }
		upload("neapish", "1")
		upload("slackish", "2", "replaces", id)
		read().Has("slackish")

		withdrawVersion(s, id, "2", false)
		read().Has("neapish").Lacks("slackish")
		s.Get("/contents/" + id + "@2.json").Is(410)
		restoreVersion(s, id, "2").Is(200)
		read().Has("slackish")

		withdrawVersion(s, id, "1", false)
		read().Has("slackish")
		withdrawVersion(s, id, "2", true)
		read().Lacks("neapish", "slackish")
		s.Get("/contents/" + id + ".json").Is(410)
		s.Idle()
		upload("slackish", "3", "replaces", id)
		read().Has("slackish")
	}
	s.RequireRebuildable()
}

func TestAPurgeKeepsTheFilesThatACorrectionTookOver(t *testing.T) {
	s := start(t)
	first, picture := edition("neap")
	id := publish(s.Admin, first)
	s.Admin.Do("PATCH", "/contents/"+id, object{"summary": "Corrected."}).Field("state", done)

	withdrawVersion(s, id, "1.1", true)
	s.Idle()
	s.Get(strings.TrimPrefix(linkTo(t, s.Get(items+"/1"), "EPUB 3"), s.URL)).Has(string(first.Bytes()))
	s.Get("/resources/" + picture).Is(200)
	s.Follow("/exports/" + id + ".epub").Is(200)

	withdrawVersion(s, id, "2.1", true)
	s.Idle()
	require.NoFileExists(t, blobOf(s, first.Bytes()))
	s.Get("/resources/" + picture).Is(410)
	s.Get("/bdr:MW-" + id).Has("StatusWithdrawn")

	s.Admin.Submit(first.Bytes()).Field("books", []string{id + "@3.1"})
	s.Follow("/contents/" + id + ".json").Has("Corrected.")
	s.Get("/resources/" + picture).Is(200)
	s.RequireRebuildable()
}

func TestAFurtherFileSharesItsTitlesAccessAndColleagues(t *testing.T) {
	s := start(t)
	ada, bo := s.Vetted("ada"), s.Vetted("bo")
	id := publish(ada, book("Tides", "neap"))
	file := ada.Send("tides.mp3", mp3, "replaces", id).Str("mapping.@values.0")[:36]
	ada.Put("/contents/"+file+"/access", object{"access": "restricted"}).Is(409)
	ada.Put("/contents/"+id+"/access", object{"access": "restricted"}).Is(200)
	bo.Get("/resources/" + sha1Of(mp3)).Is(403)

	ada.Post("/contents/"+id+"/permissions", []object{{"uid": "bo", "permission": "publish"}}).Is(202)
	bo.Get("/resources/" + sha1Of(mp3)).Is(200)
	bo.Send("tides.mp3", mp3+" again", "replaces", id).Field("mapping.@values", []string{file + "@2"})
	lend(bo, "tides.pdf", pdf, "replaces", id)
	ada.Get("/resources/" + sha1Of(pdf)).Is(200)
	s.Get("/resources/" + sha1Of(pdf)).Is(403)

	withdrawVersion(s, file, "2", false)
	ada.Get("/resources/" + sha1Of(mp3+" again")).Is(410)
	require.Equal(t, mp3, s.Get(strings.TrimPrefix(linkTo(t, ada.Get(items+"/1"), "MP3"), s.URL)).Body)
}

// blobOf is where the server keeps these bytes.
func blobOf(s *servertest.Server, content []byte) string {
	hash := fmt.Sprintf("%x", sha256.Sum256(content))
	return path.Join(s.Data, "blobs", hash[:2], hash)
}
