package books_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestABookIsAcceptedModeratedAndServed(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo, moderator, outsider := s.User("ada"), s.User("bo"), s.User("mo", "g:moderators"), s.User("eve")
	book := tides("ada")
	book.Authors, book.Message = []string{"ada", "bo"}, "First <b>draft</b> & more"

	ada.Submit(book.Bytes()).Is(200).Field("publication", 1).Field("state", toAccept).Field("messages", nil).
		Field("mapping", object{bookID: bookID + "@1.1", page1: page1 + "@1", page2: page2 + "@1", page3: page3 + "@1"})
	s.Get("/publications/1").Is(200).Field("publication", "1").Field("state", toAccept).Lacks(bookID)
	bo.Get("/publications/1/role-acceptances/bo").Is(200).Field("publication_id", "1").Field("user_id", "bo").
		Field("documents", []object{{"id": bookID, "ident_hash": bookID + "@1.1", "is_accepted": nil}})
	ada.Get("/publications/1/role-acceptances/ada").Field("documents.#", 8)
	outsider.Get("/publications/1/license-acceptances/eve").Field("documents", []any{})
	outsider.Get("/publications/1/license-acceptances/bo").Is(403)
	outsider.Post("/publications/1/role-acceptances/bo", object{"documents": []any{}}).Is(403)
	moderator.Post("/moderations/1", object{"is_accepted": true}).Is(409)

	ada.Answer("1", "license", "ada", true)
	ada.Answer("1", "role", "ada", true)
	bo.Answer("1", "license", "bo", true)
	bo.Answer("1", "role", "bo", false)
	ada.Get("/publications/1").Field("state", toAccept).Field("waiting_for", []string{"bo"})
	bo.Answer("1", "role", "bo", true)
	ada.Get("/publications/1").Field("state", toReview)

	for _, path := range []string{"/contents/" + bookID + "@1.1", "/contents/" + page1, "/contents/" + bookID + ":" + page2, "/resources/" + pictureHash} {
		s.Follow(path).Is(404)
		outsider.Follow(path).Is(404)
		for _, reader := range []client{ada, moderator, s.Key("", "g:reviewers")} {
			reader.Follow(path).Is(200).Sends("Cache-Control", "private, no-store")
		}
	}
	moderator.Get("/contents/"+page1+"@1").Field("state", toReview).Field("publication", 1).Has("Why tides turn")
	moderator.Browser().Follow("/contents/"+bookID+":"+page2).Is(200).Has("preview of publication 1", "A neap is weak")
	s.Admin.Get("/search?q=neap").Field("results.total", 0)

	ada.Get("/moderations").Is(403)
	queue := moderator.Get("/moderations").Is(200).Field("#", 1).Field("0.publisher", "ada").Field("0.publication_message", book.Message).
		Field("0.models.#.type", []string{"Document", "Document", "Document", "Binder"}).Field("0.models.0.minor_version", nil).
		Field("0.models.3.content", nil).Field("0.models.3.metadata._tree.contents.1.id", "subcol").Field("0.models.3.roles_accepted", true)
	require.Contains(t, queue.Str("0.models.0.content"), hex.EncodeToString([]byte("Why tides turn")))
	moderator.Get("/moderations/1?content=false").Is(200).Field("title", "Tides").Field("models.0.content", nil)

	const feed = "/feeds/moderations.rss"
	require.Contains(t, s.Get(feed).Is(401).Header.Get("WWW-Authenticate"), "Basic")
	s.Basic("mo", "wrong").Get(feed).Is(401)
	ada.Get(feed).Is(403)
	for _, got := range []reply{moderator.Get(feed), s.Get(feed + "?key=" + moderator.Secret()), s.Basic("x", moderator.Secret()).Get(feed), s.Basic("mo", "mo's password").Get(feed)} {
		got.Is(200).Sends("Cache-Control", "private, no-store").
			Has("Publishing Moderation List", "Publication #1", "/contents/"+bookID+"@1.1", "First &amp;lt;b&amp;gt;draft")
	}
	s.Basic("x", moderator.Secret()).Get("/moderations").Is(403)

	moderator.Post("/moderations/1", object{"is_accepted": "yes"}).Is(400).Has("Missing or invalid 'is_accepted' value.")
	moderator.Post("/moderations/1", object{"is_accepted": true}).Is(202)
	s.Get("/publications/1").Field("state", done).Field("mapping."+bookID, bookID+"@1.1")
	s.Follow("/contents/" + page2).Is(200).Has("/contents/" + page1 + "#why")
	s.Get("/resources/" + pictureHash).Is(200)
	s.Get("/search?q=neap+type:page").Field("results.items.#.id", []string{page2 + "@1"})
	moderator.Post("/moderations/1", object{"is_accepted": false}).Is(409)
	moderator.Get(feed).Lacks("<item>")

	ada.Submit(book.Bytes()).Field("state", done).Field("mapping."+bookID, bookID+"@2.1").Field("mapping."+page1, page1+"@2")
}

func TestApprovalVetsAndRejectionErases(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, spammer := s.User("ada"), s.User("spammer")
	withPicture := func(title, word string) []byte {
		book := novel(title, `<p>`+word+`<img src="../moon.png" alt=""/></p>`)
		book.Files = epubtest.Files{"moon.png": picture}
		return book.Bytes()
	}
	ada.Submit(withPicture("One", "honest")).Field("state", toReview)
	ada.Submit(novel("Two", "<p>second</p>").Bytes()).Field("state", toReview)
	spam := spammer.Submit(withPicture("Spam", "unwanted")).Field("state", toReview)
	require.True(t, s.Stores("unwanted"))

	s.Admin.Post("/moderations/3", object{"is_accepted": false, "reason": "Not a book"}).Is(202)
	spammer.Get("/publications/3").Field("state", "Rejected").Field("reason", "Not a book")
	spammer.Get("/contents/" + spam.Str("books.0")).Is(404)
	s.Admin.Post("/moderations/3", object{"is_accepted": true}).Is(409)
	s.Idle()
	require.False(t, s.Stores("unwanted"))

	s.Admin.Post("/moderations/1", object{"is_accepted": true}).Is(202)
	s.Get("/publications/2").Field("state", done)
	require.Equal(t, picture, s.Get("/resources/"+pictureHash).Is(200).Body, "a file that the rejected upload shared")

	spammer.Submit(withPicture("Spam", "unwanted")).Field("state", toReview)
	s.Admin.Post("/moderations/4", object{"is_accepted": true}).Is(202)
	s.Get("/search?q=unwanted+type:page").Field("results.total", 1)
}

func TestPrePublicationUsesNoVersion(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	publish(ada, tides("ada").Bytes(), "pre-publication", "Yes")
	ada.Get("/contents/" + bookID).Is(404)
	s.Get("/contents/"+bookID+"/permissions").Field("#.uid", []string{"ada"})
	ada.Submit(tides("ada").Bytes()).Field("state", done).Field("mapping."+bookID, bookID+"@1.1")
	s.Idle()
	s.Get("/resources/" + pictureHash).Is(200)
	s.Follow("/contents/" + page1).Is(200)
}

func TestAPageCascadesToTheBooksThatHoldIt(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo := s.Vetted("ada"), s.Vetted("bo")
	book := tides("ada")
	book.PrintStyle, book.Editors, book.BookFiles = "plain", []string{"ada"}, epubtest.Files{"notes.txt": "notes"}
	publish(ada, book.Bytes())
	derived := pointing("bo", otherID, "Tides, abridged", epubtest.Pointer(page2+"@1", "My own title"))
	derived.DerivedFrom = bookID
	publish(bo, derived.Bytes()).Field("mapping", object{otherID: otherID + "@1.1"})

	publish(ada, loose("ada", epubtest.Page(page2, "Neap tides", "<p>marzipan</p>"))).Field("mapping", object{page2: page2 + "@2"})

	const kinematics = "a8680599-0055-570c-bde6-23ddfe94a599"
	cascaded := s.Follow("/contents/"+bookID).Field("version", "1.2").Field("printStyle", "plain").Field("roles", "{'editors':['ada']}").
		Field("resources.#.filename", []string{"notes.txt"}).Field("history.#.version", []string{"1.2", "1.1"}).
		Field("tree.contents.1.id", kinematics+"@1.2").Field("tree.contents.1.contents.0.id", page2+"@2")
	assert.True(t, strings.HasSuffix(cascaded.Str("tree.contents.2.id"), "@1.1"), "the other chapter keeps its version")
	s.Get("/contents/"+bookID+"@1.1").Field("tree.contents.1.contents.0.id", page2+"@1")
	s.Follow("/contents/"+otherID).Field("version", "1.2").Field("tree.contents.0.title", "My own title").
		Field("parentId", bookID).Field("parentVersion", "1.1").Field("parent.authors.#.id", []string{"ada"})
	s.Get("/contents/"+page2+"@2").Field("canonical", bookID)
}

func TestConcurrentPublicationsGetDifferentVersions(t *testing.T) {
	t.Parallel()
	first := servertest.Start(t)
	nodes := []*servertest.Server{first, servertest.StartOn(t, first.Data, first.Database)}
	ada := first.Vetted("ada")
	publish(ada, tides("ada").Bytes())

	versions, want := make([]string, 20), make([]string, 20)
	var all sync.WaitGroup
	for i := range versions {
		want[i] = fmt.Sprintf("%s@%d", page1, i+2)
		all.Go(func() {
			node := ada.At(nodes[i%2])
			text := fmt.Sprintf("<p>Attempt %d.</p>", i)
			versions[i] = node.Submit(loose("ada", epubtest.Page(page1, "Preface", text))).Is(200).Field("state", done).Str("mapping." + page1)
			node.Get("/contents/" + versions[i] + ".html").Is(200).Has(text)
		})
	}
	all.Wait()
	require.ElementsMatch(t, want, versions)
	first.Follow("/contents/"+bookID).Field("version", "1.21")
}

func TestOrdinaryEPUBsKeepTheirIdsFromVersionToVersion(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo := s.Vetted("ada"), s.Vetted("bo")
	book := novel("Whales", `<p><a href="../text/2.xhtml#n1">On</a></p>`, `<p id="n1">baleen</p>`)
	s.Key("", "g:trusted-publishers").Submit(book.Bytes()).Is(403)

	first := ada.Submit(book.Bytes(), "license", "CC-BY-4.0", "message", "hello").Field("state", done)
	id := bare(first.Str("books.0"))
	pages := leaves(s.Follow("/contents/"+id).Field("license.code", "by").Field("submitlog", "hello").Field("authors.0.fullname", "Anonymous"))
	s.Get("/contents/" + pages[0] + ".html").Has(`href="/contents/` + bare(pages[1]) + `#n1"`)

	again := ada.Submit(book.Bytes(), "license", "CC-BY-4.0").Field("state", done)
	require.JSONEq(t, first.At("mapping").Raw, again.At("mapping").Raw)

	book.Spine[1].Body = `<p id="n1">krill</p>`
	ada.Submit(book.Bytes(), "license", "CC-BY-4.0").Field("books", []string{id + "@1.2"})
	require.Equal(t, []string{pages[0], bare(pages[1]) + "@2"}, leaves(s.Follow("/contents/"+id)))

	book.Spine = append(book.Spine, epubtest.Item{Title: "Epilogue", Body: "<p>end</p>"})
	ada.Submit(book.Bytes(), "license", "CC-BY-4.0").Field("books", []string{id + "@2.1"}).Field("mapping."+bare(pages[0]), pages[0])

	bo.Submit(book.Bytes()).Field("state", done).Field("warnings.#", 1).Lacks(id)
	bo.Submit(book.Bytes(), "replaces", id).Field("state", failed).Field("messages.0.code", 8)
}

func TestRightsLists(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo, trusted := s.Vetted("ada", "g:publishers"), s.User("bo", "g:publishers"), s.Key("", "g:trusted-publishers")
	at := "/contents/" + page1
	grant := []object{{"uid": "ada", "permission": "publish"}}

	s.Get(at + "/roles").Is(404)
	s.Post(at+"/permissions", grant).Is(403)
	s.Key("", "g:administrators").Post(at+"/permissions", grant).Is(403)
	ada.Post(at+"/permissions", grant).Is(404)
	trusted.Post(at+"/permissions", grant).Is(202)
	s.Get(at+"/permissions").Field("@this", []object{{"uuid": page1, "uid": "ada", "permission": "publish"}})
	bo.Post(at+"/permissions", []object{{"uid": "bo", "permission": "publish"}}).Is(403)
	bo.Submit(loose("bo", epubtest.Page(page1, "Mine", "<p>x</p>"))).Field("state", failed).Field("messages.0.type", "NotAllowed")
	bo.Submit(loose("ada", epubtest.Page(page1, "Hers", "<p>x</p>"))).Is(403)

	trusted.Post(at+"/permissions", []object{{"uid": "ada", "permission": "own"}}).Is(400)
	trusted.Post(at+"/roles", []object{{"uid": "ada", "role": "Muse"}}).Is(400)
	trusted.Post(at+"/roles", []object{{"uid": "x", "role": "Author"}}).Is(400).Has("User, named 'x', cannot be found in the accounts system.")
	trusted.Post(at+"/roles", "{").Is(400)
	trusted.Post("/contents/nonsense/roles", "[]").Is(404)
	trusted.Post(at+"/licensors", object{"licensors": []any{}}).Is(400).Has("license_url is required")
	trusted.Post(at+"/licensors", object{"license_url": "http://example.org/"}).Is(400).Has("invalid license_url")
	ada.Post(at+"/roles", []object{{"uid": "bo", "role": "Editor", "has_accepted": true}}).Is(403)
	ada.Post(at+"/roles", []object{{"uid": "bo", "role": "Editor"}}).Is(202)

	ada.Submit(loose("ada", epubtest.Page(page1, "Preface", "<p>x</p>"))).Field("state", toAccept)
	trusted.Post(at+"/licensors", object{"license_url": ccBy, "licensors": []object{{"uid": "ada", "has_accepted": true}}}).Is(202)
	trusted.Post(at+"/roles", []object{{"uid": "ada", "role": "Publisher", "has_accepted": true}, {"uid": "ada", "role": "Author", "has_accepted": true}}).Is(202)
	s.Get("/publications/2").Field("state", done) // the editor, who is not credited, is not waited for
	s.Get(at+"/roles").Field("#.role", []string{"Author", "Publisher", "Editor"}).Field("#.has_accepted", []any{true, true, nil})

	trusted.Post("/contents/"+page2+"/licensors", object{"license_url": ccBy}).Is(202)
	trusted.Post(at+"/licensors", object{"license_url": ccByNC}).Is(202)
	s.Get(at+"/licensors").Field("license_url", ccByNC).Field("licensors", []object{{"uuid": page1, "uid": "ada", "has_accepted": nil}})
	s.Get("/contents/"+page2+"/licensors").Field("license_url", ccBy)
	ada.Submit(loose("ada", epubtest.Page(page1, "Preface", "<p>x</p>"))).Field("messages.#.code", []int{10})

	trusted.Delete(at+"/roles", []object{{"uid": "bo", "role": "Editor"}, {"uid": "nobody", "role": "Author"}}).Is(200)
	trusted.Delete(at+"/licensors", object{"licensors": []object{{"uid": "ada"}}}).Is(200)
	trusted.Delete(at+"/permissions", grant).Is(200)
	s.Get(at+"/roles").Field("#", 2)
	s.Get(at+"/licensors").Field("licensors", []any{})
	s.Get(at+"/permissions").Field("@this", []any{})
}

func TestBadUploadsAreRefusedAndLeaveNothing(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-upload", "200KiB", "--max-entries", "20", "--max-unpacked", "1MiB", "--max-resource", "1KiB")
	ada := s.Vetted("ada")
	good := novel("Good", "<p>stowaway</p>", "<p>two</p>")
	with := func(name, content string) []byte {
		files := good.Unpacked()
		files[name] = content
		return files.Zip()
	}
	many := good.Unpacked()
	for i := range 30 {
		many[fmt.Sprint("extra", i)] = "x"
	}
	laughs := `<!DOCTYPE html [<!ENTITY e0 "aaaaaaaaaa">`
	for i := 1; i < 10; i++ {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&e%d;", i-1), 10))
	}
	for name, c := range map[string]struct {
		file   []byte
		status int
		says   string
	}{
		"not a zip":        {[]byte("hello"), 400, "Format not recognized."},
		"empty":            {nil, 400, "book.epub"},
		"cut off":          {good.Bytes()[:700], 400, "book.epub"},
		"malformed":        {with("OEBPS/text/2.xhtml", "<html><p></html>"), 400, "text/2.xhtml"},
		"escaping name":    {with("../evil", "x"), 400, "../evil"},
		"entity expansion": {with("OEBPS/text/2.xhtml", laughs+"]><html>&e9;</html>"), 0, "text/2.xhtml"},
		"too many entries": {many.Zip(), 413, "20"},
		"unpacks too far":  {with("OEBPS/zeros", strings.Repeat("0", 2<<20)), 413, "limit"},
		"too large":        {make([]byte, 210<<10), 413, "--max-upload"},
	} {
		t.Run(name, func(t *testing.T) {
			got := ada.In(t).Submit(c.file).Has(c.says)
			require.True(t, got.Status == c.status || c.status == 0 && (got.Status == 400 || got.Status == 413), "%d %s", got.Status, got.Body)
		})
	}
	s.Submit(good.Bytes()).Is(403)
	ada.Post("/publications", nil).Is(400).Has("Missing EPUB in POST body.")
	ada.Upload(nil, "message", "x").Is(400).Has("Missing EPUB in POST body.")
	ada.With("Content-Type", "multipart/form-data; boundary=b").Post("/publications", "--b\r\nContent-Disposition: form-data; name=\"epub\"\r\n\r\nPK").Is(400)
	ada.Submit(good.Bytes(), "access", "secret").Is(400).Has("access")
	for _, path := range []string{"/publications/1", "/publications/x", "/publications/99999999999999999999", "/publications/1/role-acceptances/ada"} {
		ada.Get(path).Is(404)
	}
	require.False(t, s.Stores("stowaway"))

	faulty := tides("ada")
	faulty.Summary, faulty.Files["big.bin"] = epubtest.Omit, strings.Repeat("x", 2048)
	faulty.Contents[0].Body = `<p><a href="nowhere.html">x</a><a href="../resources/big.bin">y</a></p>`
	faulty.Contents = append(faulty.Contents, epubtest.Pointer(otherID+"@1", "Missing"))
	refused := ada.Submit(faulty.Bytes()).Is(200).Field("state", failed).Field("messages.#(code==9).key", "summary").
		Field("messages.#(code==9).pending_ident_hash", bookID+"@1.1").Field("messages.#(code==22).pending_document_id", nil)
	require.ElementsMatch(t, []string{"9", "20", "21", "22"}, refused.Strs("messages.#.code"))
	s.Get("/publications/1").Field("messages.#", 4).Lacks("nowhere")
	s.Get("/contents/" + bookID + "/permissions").Is(404)
	publish(ada, tides("ada").Bytes()).Field("mapping."+bookID, bookID+"@1.1")
	ada.Send("x.bin", good.Bytes()).Field("state", done)
}
