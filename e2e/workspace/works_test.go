package workspace_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func TestAColleaguePublishesTheThirdEdition(t *testing.T) {
	s := start(t)
	ada, title := s.Vetted("ada"), "Tides "+markup
	enrol(s, "bo", "Bo "+markup)
	ada.Submit(novel(title, "<p>neap</p>"), "access", "restricted").Is(200)
	book := "/contents/" + ada.Submit(novel(title, "<p>spring</p>")).Str("books.0")[:36]

	owner := visit(browsertest.Open(t, s.URL), "ada", book).Press("Manage this work").Shows("Version 1.2", "Version 1.1")
	page := owner.Path()
	owner.Press("Remove ada").Shows("nobody could publish this work")
	owner.Fill("A colleague's username", "bob").Press("Add the colleague").Shows("Nobody here has the username “bob”")
	owner.Fill("A colleague's username", "bo").Press("Add the colleague").Shows("They may now publish it.", "Bo "+markup).Accessible("work")
	owner.Press("Views and downloads").Shows("By month").Accessible("usage").Press("Back to the work")

	b := visit(browsertest.Open(t, s.URL), "bo", "/workspace/works").Shows("version 1.2, restricted").Accessible("works")
	b.Press("Tides").Press("Upload the next edition")
	b.Drop(saved(t, "tides.epub", novel(title, "<p>syzygy</p>"))).Shows("Ready: tides.epub").Leave(kb.Enter).Shows("Published")
	owner.Go(page).Shows("is served as version 1.3").Press("Read it").Press("One").Shows("syzygy")
	s.Follow(book + ".json").Is(403)

	owner.Go(page).Press("Remove bo").Shows("They may no longer publish it.")
	b.Go("/workspace/works").Shows("Nothing yet.")
	s.Session("bo").Get(book).Is(403).Lacks("Manage this work")
	s.Session("bo").Get(page).Is(403)
}

func TestARestrictedBookIsOpened(t *testing.T) {
	s := start(t)
	book := "/contents/" + s.Vetted("ada").Submit(novel("Tides", "<p>syzygial</p>"), "access", "restricted").Str("books.0")
	stranger := browsertest.Open(t, s.URL).Go("/search?q=syzygial")
	require.NotContains(t, stranger.Text("main"), "Tides")
	s.Browser().Get(book).Is(403)

	owner := visit(browsertest.Open(t, s.URL).Script(false), "ada", "/workspace/works").Press("Tides").Shows("Only patrons")
	owner.Press("Open it to everyone").Shows("Everyone may now read it.")
	stranger.Go("/search?q=syzygial").Shows("Tides").Go(book).Press("One").Shows("syzygial")
	require.NotContains(t, stranger.Text("body"), "Manage this work")

	owner.Press("Restrict it").Shows("Only patrons and its own people may now read it.")
	s.Browser().Get(book).Is(403)
}

func TestAModeratorWithdrawsAVersionAndErasesTheWork(t *testing.T) {
	s := start(t)
	s.User("mo", "g:moderators")
	s.Admin.Submit(novel("Tides", "<p>neap</p>")).Is(200)
	book := "/contents/" + s.Admin.Submit(novel("Tides", "<p>spring</p>")).Str("books.0")[:36]

	b := visit(browsertest.Open(t, s.URL), "mo", book).Press("Manage this work")
	b.Reach("What").Keys("Version 1.2").Fill("Reason", "A slip "+markup).Press("Withdraw it")
	b.Shows("That version is withdrawn.", "is served as version 1.1", "A slip "+markup).Accessible("work-moderator")
	s.Get(book + "@1.2.json").Is(410)
	b.Press("Restore version 1.2").Shows("is served as version 1.2")

	b.Fill("Reason", "A claim").Press("Withdraw it").Shows("takes no new version")
	b.Fill("Reason", "A court order").Press("Save the reason").Shows("The reason is corrected.").Accessible("work-withdrawn")
	s.Session("mo").Get(book).Is(410).Has("A court order", "Manage this work")

	b.Go("/a/moderation/withdrawals").Fill("Address or id", s.URL+book).Fill("Reason", "A court order")
	b.Reach("Also erase").Keys(" ").Press("Withdraw it").Shows("the whole book", "2 versions", "One").Accessible("erase")
	s.Session("mo").Post(b.Path(), "reason=Unconfirmed").Is(400).Has("Nothing was erased.")
	s.Admin.Get("/withdrawals").Field("#.purged", []bool{false})
	b.Reach("I understand").Keys(" ").Press("Erase it for good").Shows("Erased for good.", "cannot be restored")
}

// menuOf is the reply that holds the reader's menu, which a shared page fetches by itself.
func menuOf(c servertest.Client, page servertest.Reply) servertest.Reply {
	if _, rest, shared := strings.Cut(page.Body, `data-menu="`); shared {
		menu, _, _ := strings.Cut(rest, `"`)
		return c.Get(menu)
	}
	return page
}

func TestEveryKindOfWorkLeadsToItsManagement(t *testing.T) {
	s := start(t)
	ada := s.Vetted("ada")
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	ada.Send("magazine.zip", magazine).Is(200)
	ada.Send("words.csv", "headword,definition\njala,water\n").Is(200)
	ada.Send("title.pdf", "%PDF-1.4\n%%EOF\n").Is(200)
	works, session := ada.Get("/works"), s.Session("ada")
	require.ElementsMatch(t, []string{"magazine", "issue", "dictionary", "item"}, works.Strs("#.kind"))
	for _, id := range works.Strs("#.id") {
		page, link := session.Get("/contents/" + id + "@1").Is(303).Header.Get("Location")[len(s.URL):], `href="/workspace/works/`+id+`"`
		page = strings.Replace(page, "/api/v1.0/repo_items/", "/library/", 1) // where that sends a browser
		menuOf(session, session.Follow(page).Is(200)).Has(link)
		s.Admin.Put("/withdrawals/"+id, object{"reason": "A claim."}).Is(200)
		menuOf(session, session.Follow(page)).Has(link)
		menuOf(s.Browser(), s.Browser().Follow(page)).Lacks(link)
		session.Get("/workspace/works/" + id).Is(200).Has("A claim.")
	}
}
