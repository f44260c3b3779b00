package books_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// routesOfTides are the addresses that show something of the book or its pages.
var routesOfTides = []string{
	"/contents/" + bookID, "/contents/" + short(bookID) + "@1.1.html", "/contents/" + page1 + "@1", "/contents/" + bookID + "@1.1:" + page2,
	"/resources/" + pictureHash, "/extras/" + bookID + "@1.1:" + page1, "/exports/" + bookID + "@1.1.epub", "/exports/" + page1 + "@1.zip",
	"/search/" + bookID + "?q=neap", "/search/" + bookID + "@1.1:" + page2 + "?q=neap", "/diffs/" + page1 + "@1", "/content/m10000", "/content/col10000/latest/",
}

var listings = []string{
	"/search?q=tides", "/search?q=subject:%22Science+and+Technology%22", "/feeds/recent.rss", "/sitemap-ada.xml", "/extras", "/",
	"/feeds/oai?verb=ListRecords&metadataPrefix=oai_dc",
}

func TestRestrictedWorksAreForPatronsAndTheirOwnPeople(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, patron, outsider := s.Vetted("ada"), s.Vetted("pat", "g:patrons"), s.Vetted("eve")
	publish(ada, tides("ada").Bytes(), "access", "Restricted")

	for _, path := range routesOfTides {
		ada.Follow(path).Is(200).Sends("Cache-Control", "private, no-store")
		etag := patron.Follow(path).Is(200).Sends("Cache-Control", "private, no-store").Header.Get("ETag")
		s.With("If-None-Match", etag).Get(path).Is(403)
		outsider.Get(path).Is(403)
	}
	s.Browser().Get("/contents/" + page2 + "@1").Is(403).Lacks("neap")
	for _, path := range listings {
		outsider.Get(path).Lacks(bookID, page1, "Tides")
	}
	patron.Get("/search?q=neap+type:page").Field("results.total", 1).Sends("Cache-Control", "private, no-store")

	borrowing := epubtest.Page("", "Borrowed", `<p><img src="/resources/`+pictureHash+`" alt=""/></p>`)
	outsider.Submit(loose("eve", borrowing)).Field("messages.#.code", []int{20})
	outsider.Submit(pointing("eve", "", "Copy", epubtest.Pointer(page1+"@1", "x")).Bytes(), "access", "restricted").Field("messages.#.code", []int{21})
	patron.Submit(pointing("pat", "", "Copy", epubtest.Pointer(page1+"@1", "x")).Bytes()).Field("messages.#.code", []int{21})
	borrower := publish(patron, loose("pat", borrowing)).Str("mapping.@values.0")
	s.Get("/resources/" + pictureHash).Is(403)
	require.NotContains(t, strings.Join(zipNames(t, s.Get("/exports/"+borrower+".zip").Is(200)), " "), ".png")

	ada.Submit(tides("ada").Bytes(), "access", "open").Field("state", failed).Field("messages.0.key", "access")
	publish(ada, tides("ada").Bytes())
	s.Get("/contents/" + bookID + "@2.1").Is(403)
}

func TestNoScriptSurvivesAnUploadOrARecipe(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	const title = `<script>alert(1)</script> & Co`
	book := tides("ada")
	book.Title = title
	book.Files["x.svg"] = `<svg xmlns="http://www.w3.org/2000/svg"><script>alert(2)</script></svg>`
	book.Contents[0].Body = `<p onclick="alert(3)" class="kept" data-x="1"><a href="javascript:alert(4)">x</a><img src="../resources/x.svg" alt=""/></p><script>alert(5)</script>`
	book.BookFiles = epubtest.Files{"ruleset.css": `p::after { container: script; content: "alert(6)"; } p { attr-onmouseover: "alert(7)"; }`}
	publish(ada, book.Bytes())
	baked(ada, bookID+"@1.1").Field("state", "current").Lacks("<script>")

	for _, got := range []reply{
		s.Get("/contents/" + page1 + "@1.html"), s.Get("/contents/" + bookID + "@1.1:" + page1 + ".html"), s.Browser().Get("/contents/" + bookID + "@1.1:" + page1),
	} {
		got.Is(200).Has(`class="kept"`, `data-x="1"`).Lacks("<script>", "alert(5)", "onclick", "onmouseover", "javascript:")
		require.Contains(t, got.Header.Get("Content-Security-Policy"), "default-src 'none'")
	}
	for _, path := range []string{"/", "/contents/" + bookID + "@1.1", "/contents/" + bookID + "@1.1.html", "/search?q=" + url.QueryEscape(title), "/feeds/recent.rss"} {
		s.Browser().Get(path).Is(200).Lacks("<script>")
	}
	file := s.Get("/resources/"+s.Get("/contents/"+page1+"@1").Str("resources.0.id")).Is(200).Sends("X-Content-Type-Options", "nosniff")
	require.Contains(t, file.Header.Get("Content-Security-Policy"), "sandbox")
}

func TestUsersAndKeys(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	user := object{"username": "ada", "password": "correct horse", "fullname": "Ada King", "email": "ada@example.org", "groups": []string{"g:administrators"}}
	s.Post("/users", user).Is(403)
	s.Admin.Post("/users", user).Is(201).Field("vetted", false).Lacks("horse")
	s.Admin.Post("/users", object{"username": "ADA"}).Is(409)
	s.Admin.Post("/users", object{"username": "a/b"}).Is(400)
	s.Admin.Post("/users", object{"username": "bo", "groups": []string{"g:gods"}}).Is(400).Has("g:gods")
	s.Admin.Post("/users", `{"username": "bo", "fullname": "\u0000"}`).Is(400)
	s.Admin.Post("/users", "\uFEFF"+`{"username": "bo"}`).Is(201)
	s.Admin.Get("/users").Field("#.username", []string{"ada", "admin", "bo"})
	s.Admin.Get("/users/ada").Field("fullname", "Ada King")
	s.Admin.Get("/users/%00").Is(404)

	s.Key("ada").Get("/api-keys").Is(403) // a key has its own groups, not its user's
	s.Admin.Post("/api-keys", object{"name": "x", "user": "nobody"}).Is(400)
	made := s.Admin.Post("/api-keys", object{"name": "tool", "groups": []string{"g:moderators"}}).Is(201)
	secret, at := made.Str("key"), "/api-keys/"+made.Str("id")
	for name, value := range map[string]string{"x-api-key": secret, "Authorization": "Bearer " + secret, "access-token": secret} {
		s.With(name, value).Get("/moderations").Is(200)
	}
	s.Admin.Get("/api-keys").Is(200).Has("tool").Lacks(secret)
	s.Admin.Get(at).Field("groups", []string{"g:moderators"}).Lacks(secret)
	s.Admin.Delete(at, nil).Is(200)
	s.Admin.Get(at).Is(404)
	s.With("x-api-key", secret).Get("/moderations").Is(403)

	for _, private := range []string{"horse", "ada@example.org", "Ada King", secret} {
		var count int
		require.NoError(t, s.DB().Get(&count, `SELECT count(*) FROM events e WHERE e::text LIKE '%' || $1 || '%'`, private))
		require.Zero(t, count, "%q is in the log", private)
	}
}

func TestSessions(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	form := s.With("Content-Type", "application/x-www-form-urlencoded")
	link, err := url.Parse(s.PasswordLink)
	require.NoError(t, err)
	s.Get(s.PasswordLink).Is(200).Has(link.Query().Get("token"))
	form.Post(link.Path, link.RawQuery+"&password=short").Is(400)
	form.Post(link.Path, link.RawQuery+"&password=long+enough").Is(303)
	form.Post(link.Path, link.RawQuery+"&password=someone+else").Is(403)

	s.Get("/login").Is(200)
	form.Post("/login", "username=admin&password=wrong").Is(401)
	form.With("Sec-Fetch-Site", "cross-site").Post("/login", "username=admin&password=long+enough").Is(403)
	loggedIn := form.Post("/login", "username=Admin&password=long+enough&next=//example.org/x").Is(303).Sends("Location", s.URL+"/workspace")
	cookie, _, _ := strings.Cut(loggedIn.Header.Get("Set-Cookie"), ";")
	session := s.With("Cookie", cookie)
	session.Post("/users", object{"username": "ada"}).Is(201)
	session.With("Origin", "http://elsewhere.example").Post("/users", object{"username": "eve"}).Is(403)
	session.Submit(tides("ada").Bytes()).Is(403) // only a key acts for others
	session.Post("/logout", nil).Is(303)
	session.Get("/users").Is(403)

	for range 10 {
		form.Post("/login", "username=admin&password=guess").Is(401)
	}
	form.Post("/login", "username=admin&password=guess").Is(429)
}

func TestATakedownReachesEveryRouteAndEveryNode(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	other := servertest.StartOn(t, s.Data, s.Database, "--roles", "api")
	ada, moderator := s.Vetted("ada"), s.User("mo", "g:moderators")
	publish(ada, tides("ada").Bytes())
	s.Admin.Put("/extras/featured", object{"featured": []object{{"id": bookID}}}).Is(200)
	etags := map[string]string{}
	for _, path := range routesOfTides {
		other.Follow(path).Is(200)
		etags[path] = s.Follow(path).Is(200).Header.Get("ETag")
	}

	at := "/withdrawals/" + bookID
	ada.Put(at, object{"reason": "mine"}).Is(403)
	moderator.Put(at, object{}).Is(400)
	moderator.Put("/withdrawals/"+otherID, object{"reason": "x"}).Is(404)
	moderator.Put(at, object{"reason": "Copyright claim"}).Is(200).Field("pages.#", 3)
	for _, path := range routesOfTides {
		s.Admin.With("If-None-Match", etags[path]).Get(path).Is(410)
		other.Until(path, func(r reply) bool { return r.Status == 410 })
	}
	s.Get("/contents/" + page1 + "/roles").Is(410).Has("Copyright claim")
	for _, path := range listings[:len(listings)-1] {
		s.Get(path).Lacks(bookID, page1, "Tides")
	}
	s.Get(listings[len(listings)-1]).Has(`<header status="deleted"><identifier>oai:127.0.0.1:`+bookID).Lacks("<metadata>", "Tides")
	moderator.Get("/withdrawals").Field("#.title", []string{"Tides"})
	ada.Submit(tides("ada").Bytes()).Field("state", failed).Field("messages.0.code", 8)

	moderator.Delete(at, nil).Is(200)
	for _, path := range routesOfTides {
		s.Follow(path).Is(200)
	}
	s.Get("/search?q=neap").Field("results.total", 2)

	moderator.Put(at, object{"reason": "For good", "purge": true}).Is(200).Field("purged", true)
	moderator.Delete(at, nil).Is(409)
	s.Idle()
	require.False(t, s.Stores("A neap is weak"))
	require.False(t, s.Stores(picture))
	require.False(t, s.Stores("PK\x03\x04"), "the upload and the exports")
	s.RequireRebuildable()
}

func TestAWithdrawnPageLeavesTheBooksThatQuoteIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	publish(ada, tides("ada").Bytes(), "recipe", "textbook")
	book := bookID + "@1.1"
	pages := leaves(baked(ada, book))
	index := "/contents/" + book + ":" + pages[len(pages)-1]
	s.Get(index).Has("syzygial")
	require.Contains(t, zipText(t, s.Get("/exports/"+book+".zip")), "syzygial")

	s.Admin.Put("/withdrawals/"+page3, object{"reason": "Libel"}).Is(200).Field("rebaking", []string{book})
	s.Get(index).Lacks("syzygial")
	baked(ada, book).Field("collated", true)
	s.Get(index).Lacks("syzygial")
	s.Get("/contents/" + book + ":" + page3).Is(410)
	s.Get("/contents/" + book + ":" + page2).Is(200)
	s.Get("/search?q=syzygial").Field("results.total", 0)
	s.Get("/search/"+book+"?q=syzygial").Field("results.total", 0)
	require.NotContains(t, zipText(t, s.Get("/exports/"+book+".zip")), "syzygial")

	s.Admin.Delete("/withdrawals/"+page3, nil).Is(200)
	baked(ada, book)
	s.Get(index).Has("syzygial")

	s.Admin.Put("/withdrawals/"+page3, object{"reason": "Libel", "purge": true}).Is(200)
	s.Idle()
	require.False(t, s.Stores("syzygial"))
	s.Get("/contents/" + book + ":" + page2).Is(200).Has("A neap is weak")
	s.RequireRebuildable()
}

func TestWithdrawingABookSparesPagesThatOthersHold(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	publish(ada, tides("ada").Bytes())
	publish(ada, pointing("ada", otherID, "Abridged", epubtest.Pointer(page2+"@1", "Neaps")).Bytes())
	s.Get("/contents/"+page2+"@1").Field("canonical", bookID)

	s.Admin.Put("/withdrawals/"+bookID, object{"reason": "Superseded"}).Field("pages", []string{page1, page3})
	s.Get("/contents/"+page2+"@1").Is(200).Field("canonical", otherID)
	s.Get("/extras/"+page2+"@1").Field("books.#.title", []string{"Abridged"})
	s.Admin.Put("/withdrawals/"+otherID, object{"reason": "Superseded"}).Field("pages", []string{page2})
	s.Admin.Delete("/withdrawals/"+bookID, nil).Field("pages.#", 3)
	s.Get("/contents/" + page2 + "@1").Is(200)
	s.Get("/contents/" + otherID).Is(410)
}
