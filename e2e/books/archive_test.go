package books_test

import (
	"archive/zip"
	"crypto/md5"
	"fmt"
	"io"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/platform/chromium"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestContents(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	s.Admin.Post("/users", object{"username": "ada", "fullname": "Ada King"}).Is(201)
	book := tides("ada")
	book.Title = "Heat: Q & A"
	book.Contents = append(book.Contents, epubtest.Page("", "roles", "<p>x</p>"), epubtest.Chapter("Dynamics", epubtest.Page("", "Ohm's szkół", "<p>y</p>")))
	s.Admin.Put("/users/ada", object{"vetted": true}).Is(200)
	publish(s.Admin, book.Bytes())
	versioned := "/contents/" + bookID + "@1.1"

	s.Get("/contents/Ax2o07Ul@1.1:HR_VN3f7/A%20b.json?x=1").Is(301).Sends("Location", s.URL+versioned+":HR_VN3f7/A%20b.json?x=1").Sends("Cache-Control", "max-age=3600, public")
	s.Get("/contents/Ax2o07Ul.html").Is(302).Sends("Location", s.URL+versioned+".html").Sends("Cache-Control", "max-age=60, public")
	s.Get(versioned+":HR_VN3f7/slug.json?x=1").Is(302).Sends("Location", s.URL+"/contents/"+page1+"@1.json?x=1")
	s.Get("/contents/" + strings.ToUpper(page1) + "%401").Is(200)
	for _, missing := range []string{
		bookID + "@1", bookID + "@01.1", bookID + "@", bookID + ".xml", "ax2o07ul", "Ax2o07Ul@9.9", otherID, "x", "%00", "%FF",
		bookID + ":" + otherID, bookID + "@1.1:" + page1 + "@2", bookID + "@1.1:", page1 + "@1:" + page2, page1 + "@99999999999",
	} {
		s.Get("/contents/" + missing).Is(404)
	}

	ada := object{"id": "ada", "firstname": "Ada", "surname": "King", "fullname": "Ada King", "title": nil, "suffix": nil}
	got := s.Get(versioned).Is(200).Sends("Content-Type", "application/json").Sends("Access-Control-Allow-Origin", "*").
		Sends("Link", "<"+s.URL+"/contents/"+bookID+`/Heat:-Q-&-A> ;rel="Canonical"`).
		Field("shortId", "Ax2o07Ul").Field("title", "Heat: Q & A").Field("mediaType", "application/vnd.org.cnx.collection").
		Field("legacy_id", "col10000").Field("legacy_version", "1.1").Field("collated", false).Field("authors", []object{ada}).
		Field("license.url", ccBy).Field("roles", nil).Field("parent", object{"id": nil, "shortId": nil, "title": nil, "version": "", "authors": []any{}}).
		Field("tree.slug", "heat-q-a").Field("tree.contents.0", object{"id": page1 + "@1", "shortId": "HR_VN3f7@1", "title": "Preface", "slug": "preface"}).
		Field("tree.contents.3.slug", "roles-1").Field("tree.contents.4.contents.0.slug", "ohms-szkol")
	require.NotEqual(t, got.Str("tree.contents.2.id"), got.Str("tree.contents.4.id"), "chapters of one title")
	require.Contains(t, got.Header.Get("Vary"), "Accept")
	chapter := got.Str("tree.contents.1.id")
	s.Get(versioned+".html").Has(`href="`+versioned+":"+chapter+`.html"`, `name="robots"`)
	s.Follow("/contents/"+bookID+":"+chapter).Is(200).Field("tree.contents.0.id", page2+"@1")

	page := "/contents/" + page1 + "@1"
	etag := s.Get(page+"/An-old.title/v2").Is(200).Field("slug", "preface").Field("legacy_id", "m10000").Sends("Cache-Control", "max-age=3600, public").
		Field("resources", []object{{"id": pictureHash, "filename": "moon.png", "media_type": "image/png"}}).
		Field("canon_url", s.URL+"/contents/"+bookID+":"+page1+"/Preface").Header.Get("ETag")
	s.With("If-None-Match", "W/"+etag).Get(page).Is(304).Sends("ETag", etag)
	s.With("Accept-Encoding", "gzip").Get(page).Sends("Content-Encoding", "gzip")
	s.With("Accept-Encoding", "gzip;q=0").Get(page).Sends("Content-Encoding", "")
	s.With("Accept", "text/html").Get(page).Sends("Content-Type", "application/json")
	s.With("Accept", "application/xhtml+xml").Get(page).Sends("Content-Type", "application/xhtml+xml; charset=utf-8").Has("noindex", "/resources/"+pictureHash)
	s.Browser().Get(page).Sends("Content-Type", "text/html; charset=utf-8")
	s.Browser().Get(page+".json").Sends("Content-Type", "application/json")
	s.With("Host", "archive.example.org").Get(page).Has("http://example.org/contents/")
	require.Empty(t, s.Do("HEAD", page, nil).Is(200).Body)
	s.Do("OPTIONS", page, nil).Is(204).Sends("Access-Control-Allow-Methods", "GET, OPTIONS")
	s.Delete(page, nil).Is(405).Sends("Allow", "GET, HEAD, OPTIONS")

	file := "/resources/" + pictureHash
	s.Get(file+"/any/name.png").Is(200).Sends("Content-Type", "image/png").Sends("Content-Disposition", "")
	require.Equal(t, picture[2:6], s.With("Range", "bytes=2-5").Get(file).Is(206).Body)
	s.With("If-None-Match", `"`+pictureHash+`"`).Get(file).Is(304)
	s.Get(fmt.Sprintf("/resources/%x", md5.Sum([]byte(picture)))).Is(200)
	s.Get("/resources/" + sha1Of("x")).Is(404)

	public := servertest.StartOn(t, s.Data, s.Database, "--public-url", "https://press.example/", "--max-age", "30s")
	public.Get("/contents/Ax2o07Ul").Sends("Location", "https://press.example"+versioned).Sends("Cache-Control", "max-age=30, public")
}

func TestACachedPageNeedsNoTable(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, tides("admin").Bytes())
	s.Idle()
	page := "/contents/" + page1 + "@1"
	etag := s.Get(page).Is(200).Header.Get("ETag")
	s.DB().MustExec(`ALTER TABLE archive.versions RENAME TO gone; ALTER TABLE api_keys RENAME TO gone`)
	s.Admin.With("If-None-Match", etag).Get(page).Is(304)
	s.Get(page + "/slug").Is(200)
	s.Get("/contents/" + page2 + "@1").Is(500).Lacks("versions")
}

func TestTheFirstHolderKeepsAShortID(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	twin := page1[:len(page1)-1] + "0"
	publish(s.Admin, loose("admin", epubtest.Page(page1, "First", "<p>x</p>")))
	publish(s.Admin, loose("admin", epubtest.Page(twin, "Second", "<p>x</p>")))
	s.Follow("/contents/"+short(twin)).Field("id", page1)
}

func TestExtras(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--chromium", "/no/such/browser")
	ada, bo := s.Vetted("ada"), s.Vetted("bo")
	book := tides("ada")
	book.Subjects, book.BookFiles = append(book.Subjects, "OpenStax Featured"), epubtest.Files{"featured-cover.png": picture}
	publish(ada, book.Bytes())
	publish(bo, pointing("bo", otherID, "Abridged", epubtest.Pointer(page1+"@1", "x")).Bytes())

	s.Get("/extras").Is(200).Field("languages", [][]any{{"en", 5}}).Field("messages", []any{}).Field("subjects.#", 6).
		Field("subjects.4", object{"id": 5, "name": "Science and Technology", "count": object{"module": 0, "collection": 1}}).
		Field("featured.#.type", []string{"OpenStax Featured"}).Field("featured.0.resourcePath", "/resources/"+pictureHash)
	require.ElementsMatch(t, []string{ccBy, ccByNC}, s.Get("/extras/licenses").Lacks("subjects").Strs("licenses.#(isValidForPublication==true)#.url"))

	ada.Put("/extras/featured", object{"featured": []any{}}).Is(403)
	s.Admin.Put("/extras/featured", object{"featured": []object{{"id": page1}}}).Is(400).Has("featured[0]")
	s.Admin.Put("/extras/featured", object{"featured": []object{{"id": otherID}}}).Is(200)
	s.Get("/extras/featured").Field("featured.#.title", []string{"Abridged"})
	s.Admin.Put("/extras/messages", object{"messages": []object{
		{"message": "Welcome"}, {"name": "Maintenance", "message": "Down at noon"}, {"message": "Over", "starts": "2001-01-01T00:00:00Z"},
	}}).Is(200)
	s.Get("/extras/messages").Field("messages.#.message", []string{"Down at noon", "Welcome"}).Field("messages.#.priority", []int{1, 5})

	s.Follow("/extras/"+short(page1)).Field("isLatest", true).Field("canPublish", []string{"ada"}).Field("downloads.#.format", []string{"EPUB", "Offline ZIP"}).
		Field("books.#.ident_hash", []string{bookID + "@1.1", otherID + "@1.1"}).Field("books.0.authors.0.username", "ada")
	s.Follow("/extras/"+otherID+":"+short(page1)).Field("books.#.shortid", []string{short(otherID) + "@1.1"})
	s.Follow("/extras/" + otherID + "@1.1:" + page2).Is(404)

	s.Follow("/extras/"+bookID).Field("books", []any{})
	s.Idle()
	s.Follow("/extras/"+bookID).Field("downloads.#.state", []string{"missing", "good", "good"}).Field("downloads.0.created", nil).Has("/no/such/browser")
	s.Get("/exports/" + bookID + "@1.1.pdf").Is(404).Has("/no/such/browser")
}

func unzip(t *testing.T, r reply) []*zip.File {
	archive, err := zip.NewReader(strings.NewReader(r.Is(200).Body), int64(len(r.Body)))
	require.NoError(t, err)
	return archive.File
}

func zipNames(t *testing.T, r reply) (names []string) {
	for _, file := range unzip(t, r) {
		names = append(names, file.Name)
	}
	return names
}

func zipText(t *testing.T, r reply) string {
	var text strings.Builder
	for _, file := range unzip(t, r) {
		content, err := file.Open()
		require.NoError(t, err)
		_, err = io.Copy(&text, content)
		require.NoError(t, err)
	}
	return text.String()
}

func TestExports(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	for title, name := range map[string]string{"Smør": "smør", "हिन्दी व्याकरण": "हिन्दी-व्याकरण", `A "b"; c`: "a-b-c"} {
		book := publish(s.Admin, novel(title, "<p>one</p>", "<p>two</p>").Bytes()).Str("books.0")
		escaped := url.PathEscape(name + "-1.1.epub")
		export := s.Follow("/exports/"+short(bare(book))+".epub").Is(200).Sends("Content-Type", "application/epub+zip").
			Sends("Content-Disposition", "attachment; filename="+escaped+"; filename*=UTF-8''"+escaped)
		listed := s.Get("/extras/"+book).Field(`downloads.#(format=="EPUB").size`, len(export.Body)).Str(`downloads.#(format=="EPUB").path`)
		s.With("Range", "bytes=0-1").Get(listed).Is(206).Has("PK")
		again := publish(s.Admin, []byte(export.Body)).Str("books.0")
		require.Equal(t, bare(book), bare(again), "an export publishes as the same book")
	}
	publish(s.Admin, tides("admin").Bytes(), "recipe", "textbook")
	baked(s.Client, bookID+"@1.1")
	require.Contains(t, zipNames(t, s.Follow("/exports/"+page1+".zip")), "index.html")
	for _, missing := range []string{page1 + "@1.pdf", bookID + "@1.1.doc", bookID + "@1.1", otherID + ".zip"} {
		s.Get("/exports/" + missing).Is(404)
	}
	if _, err := chromium.Find(""); err != nil {
		t.Skip("skipped the PDF: ", err)
	}
	s.Until("/extras/"+bookID, func(r reply) bool { return r.At("downloads.0.reason").String() != "It is being built." })
	s.Get("/exports/"+bookID+"@1.1.pdf").Is(200).Sends("Content-Type", "application/pdf").Has("%PDF-")
	s.Get("/exports/" + bookID + "@1.1.pdf?paper=foolscap").Is(400).Has("letter")
	s.Until("/exports/"+bookID+"@1.1.pdf?paper=Letter", func(r reply) bool { return r.Status == 200 }).Has("/MediaBox [0 0 612 792]")
	s.Get("/extras/"+bookID+"@1.1").Field("downloads.#", 3)
}

func TestLegacyLinks(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, tides("admin").Bytes())
	publish(s.Admin, loose("admin", epubtest.Page(page1, "A new title", "<p>x</p>")))
	for from, to := range map[string]string{
		"m10000":             "/contents/" + page1 + "@2",
		"m10000/":            "/contents/" + page1 + "@2",
		"m10000/latest/?x=1": "/contents/" + page1 + "@2",
		"m10000/1.1":         "/contents/" + page1 + "@1",
		"col10000/1.1/":      "/contents/" + bookID + "@1.2",
		"m10000/latest?collection=col10000/latest":  "/contents/" + bookID + "@1.2:" + page1,
		"m10000/1.1?collection=col10000":            "/contents/" + page1 + "@1",
		"m10000/latest?collection=col99/not-a-rule": "/contents/" + page1 + "@2",
		"m10000/1.1/moon.png":                       "/resources/" + pictureHash + "/moon.png",
	} {
		s.Get("/content/"+from).Is(301).Sends("Location", s.URL+to).Sends("Cache-Control", "max-age=60, public")
	}
	for _, missing := range []string{"m1", "x10000", "m10000/1.3", "m10000/2.1", "m10000/1.2/moon.png", "m99999999999999999999"} {
		s.Get("/content/" + missing).Is(404)
	}
	s.Follow("/contents/"+page1+"/Preface").Field("title", "A new title")
}

func TestWhatChanged(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	book := novel("Whales", "<p>the blue whale sings</p>", "<p>b</p>", "<p>c</p>", "<p>d</p>", "<p>e</p>")
	for i := range book.Spine {
		book.Spine[i].Path = fmt.Sprintf("text/p%d.xhtml", i)
	}
	id := bare(publish(s.Admin, book.Bytes()).Str("books.0"))
	pages := leaves(s.Follow("/contents/" + id))
	old := book.Spine
	old[0].Body = "<p>the grey whale sings</p>"
	book.Spine = []epubtest.Item{old[4], old[0], old[1], {Path: "text/new.xhtml", Title: "New", Body: "<p>new</p>"}, old[3]}
	publish(s.Admin, book.Bytes())

	s.Follow("/diffs/"+id).Is(200).Field("from.version", "1.1").Field("to.version", "2.1").Field("added.#.to.title", []string{"New"}).
		Field("removed.#.id", []string{bare(pages[2])}).Field("changed.#.id", []string{bare(pages[0])}).
		Field("moved.#.id", []string{bare(pages[4])}).Field("moved.0.from.position", 5).Field("moved.0.to.position", 1)
	diff := s.Get("/diffs/" + bare(pages[0]) + "@2?from=1").Is(200)
	require.Equal(t, "blue", strings.TrimSpace(diff.Str(`changes.#(op=="delete").text`)))
	require.Equal(t, "grey", strings.TrimSpace(diff.Str(`changes.#(op=="insert").text`)))
	s.Get("/diffs/"+pages[0]).Field("from", nil).Field("changes.#.op", []string{"insert"})
	s.Get("/diffs/" + pages[0] + "?from=7").Is(404)
	s.Get("/diffs/" + pages[0] + "?from=x").Is(400)
}

func TestSearchCases(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	french := epubtest.Page(page2, "Essai", "<p>Voici l'homme multiplié par la machine.</p>")
	french.Language = "fr"
	publish(s.Admin, pointing("admin", bookID, "Cases",
		epubtest.Page(page1, "如何製作表格", "<p>common</p>"), french,
		epubtest.Page(page3, "Light", `<p>common laser <math xmlns="http://www.w3.org/1998/Math/MathML"><mi>laser</mi></math></p>`+
			strings.Repeat("<p>filler words that go on and on for ever</p>", 46000)+"<p>zyzzyva</p>"),
	).Bytes())
	for query, page := range map[string]string{"製作": page1, "homme multiplie": page2, `"homme multiplié"`: page2, "zyzzyva": page3} {
		s.Get("/search?q="+url.QueryEscape(query+" type:page")).Field("results.items.#.id", []string{page + "@1"})
	}
	s.Get("/search?q=machine+type:page").Has("<b>machine</b>")
	marked := s.Get("/search/" + bookID + "@1.1:" + page3 + "?q=laser").Str("results.items.0.html")
	require.Contains(t, marked, `q-match">laser</`)
	require.NotContains(t, marked, "<mi><")
	s.Browser().Get("/search?q=zyzzyva").Is(200).Has(":" + page3 + "?q=zyzzyva")
	s.Get("/search?q=" + strings.Repeat("x", 1001)).Is(400).Has("1000")

	for _, popular := range []struct {
		page string
		hits int
	}{{page1, 2}, {page3, 5}} {
		for range popular.hits {
			s.Get("/contents/" + popular.page + "@1").Is(200)
		}
		s.Until("/search?q=common+type:page+sort:popularity", func(r reply) bool { return r.Str("results.items.0.id") == popular.page+"@1" })
	}
}
