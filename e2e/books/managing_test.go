package books_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func setAccess(c client, work, level string) reply {
	return c.Put("/contents/"+work+"/access", object{"access": level})
}

func colleague(user string) []object { return []object{{"uid": user, "permission": "publish"}} }

func TestAnOpenBookNeverHoldsARestrictedPage(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo, mo := s.Vetted("ada"), s.Vetted("bo"), s.User("mo", "g:moderators")
	publish(ada, tides("ada").Bytes())
	reader := pointing("bo", otherID, "Reader", epubtest.Pointer(page1+"@1", "Preface")).Bytes()
	publish(bo, reader)

	setAccess(s.Client, bookID, "restricted").Is(403)
	setAccess(bo, bookID, "restricted").Is(403)
	setAccess(ada, bookID, "secret").Is(400)
	setAccess(ada, page2, "restricted").Is(409).Has("Tides", bookID)
	setAccess(ada, bookID, "restricted").Is(409).Has("Reader", otherID)
	waiting := s.Vetted("cy").Submit(pointing("cy", "", "Later", epubtest.Pointer(page2+"@1", "Neap")).Bytes()).Field("state", toAccept)
	setAccess(mo, otherID, "restricted").Is(200).Field("parts", []string{})
	s.Get("/contents/" + page1 + "@1.json").Is(200)
	setAccess(ada, bookID, "restricted").Is(200).Field("parts", []string{page1, page2, page3})
	ada.Get("/contents/"+page1+"@1.json").Field("access", "restricted")
	setAccess(bo, otherID, "open").Is(409).Has("Preface", page1)
	s.Admin.AcceptAll(waiting).Field("state", failed).Has("An open book cannot hold a restricted page.")

	publish(ada, loose("ada", epubtest.Page(page1, "Preface", "<p>Revised.</p>")))
	for _, cascaded := range []string{bookID + "@1.2", otherID + "@1.2", page1 + "@2"} {
		s.Get("/contents/" + cascaded + ".json").Is(403)
	}
	ada.Submit(tides("ada").Bytes(), "access", "open").Field("state", failed).Has("pressmark work open " + bookID)

	setAccess(ada, bookID, "open").Is(200)
	setAccess(bo, otherID, "open").Is(200)
	for _, slug := range []string{"/access", "/access.json"} {
		s.Get("/contents/"+bookID+"@1.2"+slug).Field("title", "Tides")
	}
	s.Browser().Follow("/contents/" + bookID + "/access").Is(200).Has("Kinematics")
	s.Get("/changes").Field(`items.#(id=="`+page1+`")#.action`, []string{"published", "withdrawn", "restored", "published"})
	s.RequireRebuildable()
}

func TestAnUploadThatWaitsFollowsTheAccessOfItsWork(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	publish(ada, tides("ada").Bytes())
	for i, c := range []struct{ stated, becomes, state string }{{"", "restricted", done}, {"", "open", done}, {"open", "restricted", failed}} {
		added := "a4000000-0000-4000-8000-00000000000" + string(rune('0'+i))
		next := tides("ada")
		next.Contents = append(next.Contents, epubtest.Page(added, "Bores", "<p>A bore.</p>"))
		waiting := ada.Submit(next.Bytes(), "access", c.stated).Field("state", toAccept)
		setAccess(ada, bookID, c.becomes).Is(200)
		if ada.AcceptAll(waiting).Field("state", c.state); c.state == done {
			ada.Follow("/contents/"+added+".json").Field("access", c.becomes)
		}
		ada.Follow("/contents/"+bookID+".json").Field("access", c.becomes)
	}
}

func TestColleaguesShareABookWithItsPages(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo, mo := s.Vetted("ada"), s.Vetted("bo"), s.User("mo", "g:moderators")
	publish(ada, tides("ada").Bytes(), "access", "restricted")
	const permissions, added = "/contents/" + bookID + "/permissions", "a4000000-0000-4000-8000-000000000004"
	edition := func(publisher string) []byte {
		next := tides(publisher)
		next.Contents = append(next.Contents, epubtest.Page(added, "Bores", "<p>A bore.</p>"))
		for _, m := range []*epubtest.Metadata{&next.Metadata, &next.Contents[0].Metadata, &next.Contents[1].Children[0].Metadata, &next.Contents[2].Children[0].Metadata, &next.Contents[3].Metadata} {
			m.Authors = []string{"admin"}
		}
		return next.Bytes()
	}
	shares := func(c client, shared bool, pages ...string) {
		t.Helper()
		status, works := 403, []string{}
		if shared {
			status, works = 200, []string{bookID}
		}
		for _, work := range append(pages, bookID) {
			c.Follow("/contents/" + work + ".json").Is(status)
		}
		require.Equal(t, shared, c.Get("/search?q=syzygial").At("results.total").Int() > 0)
		c.Get("/works").Field("#.id", works)
	}

	bo.Post(permissions, colleague("bo")).Is(403)
	bo.Get("/works/" + bookID).Is(403)
	ada.Post(permissions, colleague("nobody")).Is(400).Has("“nobody”")
	ada.Delete(permissions, colleague("ada")).Is(409).Has("Add someone else first")
	ada.Post(permissions, colleague("bo")).Is(202)
	shares(bo, true, page1)
	s.Admin.AcceptAll(bo.Submit(edition("bo"))).Field("state", done)
	shares(ada, true, added)
	s.Admin.AcceptAll(ada.Submit(edition("ada"))).Field("state", done)

	held := s.Admin.AcceptAll(bo.Submit(edition("bo"), "release_at", "2999-01-01"))
	ada.Delete("/contents/"+added+"/permissions", colleague("bo")).Is(409)
	ada.Delete(permissions, colleague("bo")).Is(200)
	s.Idle()
	bo.Get("/publications/"+held.Str("publication")).Field("state", failed)
	shares(bo, false, page1, added)
	bo.Submit(edition("bo")).Field("state", failed)
	bo.Submit(loose("bo", epubtest.Page(added, "Bores", "<p>Mine.</p>"))).Field("state", failed)

	s.Admin.Delete("/users/ada", nil)
	mo.Post(permissions, colleague("ada")).Is(400).Has("erased")
	mo.Post(permissions, colleague("bo")).Is(202)
	bo.Delete(permissions, colleague("bo")).Is(409)
	mo.Delete(permissions, colleague("ada")).Is(200)
	shares(bo, true, page1, added)
	s.RequireRebuildable()
}

func TestAFormerColleagueDoesNotReturnWithACascade(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo := s.Vetted("ada"), s.Vetted("bo")
	uploaded := publish(ada, novel("Tides", "<p>Neap.</p>").Bytes(), "access", "restricted")
	book := bare(uploaded.Str("books.0"))
	page := bare(leaves(ada.Follow("/contents/" + book + ".json"))[0])
	ada.Post("/contents/"+book+"/permissions", colleague("bo")).Is(202)
	bo.Delete("/contents/"+book+"/permissions", colleague("ada")).Is(200)
	publish(bo, loose("bo", epubtest.Page(page, "One", "<p>Spring.</p>")))
	bo.Get("/contents/" + book + "@1.2.json").Is(200)
	ada.Get("/contents/" + book + "@1.2.json").Is(403)
}

func TestManagingAWorkOnTheCommandLine(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	s.User("bo")
	publish(s.Admin, tides("admin").Bytes())
	run := func(args ...string) string {
		out, problem, _ := servertest.Run(t, append(args, "--server", s.URL, "--key", s.Admin.Secret())...)
		return out + problem
	}
	require.Contains(t, run("work", "add-colleague", bookID, "bob"), "Nobody here has the username “bob”")
	require.Equal(t, "bo: may publish it\n", run("work", "add-colleague", bookID, "bo"))
	run("work", "remove-colleague", bookID, "admin")
	run("work", "restrict", bookID)
	run("moderate", "withdraw", bookID, "--version", "1.1", "--reason", "A slip.")
	require.Regexp(t, `Tides +book +withdrawn +restricted +- +bo +A slip.\n\n.*\n1.1 +withdrawn`, run("work", "show", bookID))
	run("moderate", "restore", bookID, "--version", "1.1")
	run("work", "open", bookID)
	s.Follow("/contents/" + bookID + ".json").Is(200)
}
