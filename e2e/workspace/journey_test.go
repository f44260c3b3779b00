package workspace_test

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
)

func TestABookGoesFromUploadToSearch(t *testing.T) {
	s := start(t)
	enrol(s, "ada", "Ada "+markup)
	enrol(s, "bo", "Bo Example")
	enrol(s, "mo", "Mo Example", "g:moderators")
	title := "Tides " + markup

	author := browsertest.Open(t, s.URL).Go("/workspace").Accessible("login")
	logIn(author, "ada").Shows("Publish something")
	author.Drop(saved(t, "tides.epub", tides(title).Bytes())).Shows("Ready: tides.epub").Leave(kb.Enter)
	require.Equal(t, "/publications/1", author.Path())
	require.Equal(t, title, author.Text("h1"))
	author.Shows("Waiting for Ada " + markup + ", Bo Example to accept").Accessible("publication-waiting")
	author.Press("Preview").Shows("Neap tides").Go("/publications/1")
	author.Press("Answer now").Press("Accept all").Shows("Waiting for Bo Example to accept")

	other := visit(browsertest.Open(t, s.URL), "bo", "/workspace").Shows("Waiting for your answer").Accessible("workspace")
	other.Go("/users/role-acceptance/").Accessible("requests").Press("Tides").Accessible("acceptance")
	other.Press("Decline Author").Shows("Declined")
	author.Shows("Bo Example declined the role of author")
	other.Press("Accept all")
	author.Shows("Waiting for a moderator")

	visit(other, "mo", "/a/moderation/").Shows("1 upload waiting", "Ada "+markup, "A new book, 2 new pages.").Accessible("moderation")
	other.Leave("p").Shows("Neap tides").Go("/a/moderation/").Keys("a").Leave(kb.Enter).Shows("Approved.", "Nothing is waiting.")

	author.Shows("Mo Example approved it", "Version 1.1 was baked with the recipe textbook", "Published").Accessible("publication-done")
	author.Press("Read").Press("Log out")
	s.Idle()
	author.Go("/").Fill("Search", "syzygial").Leave(kb.Enter).Shows("Spring tides")
	require.Equal(t, "syzygial", author.Text("main mark"))
	browsertest.Eval[chromedp.Void](author, `[...document.querySelectorAll("main a")].find(a => a.innerText.includes("Spring tides")).focus()`)
	author.Leave(kb.Enter).Shows("A spring is syzygial.")
}

func TestRefusalAndRejectionWithoutScript(t *testing.T) {
	s := start(t)
	s.User("ada")
	s.User("mo", "g:moderators")
	b := visit(browsertest.Open(t, s.URL).Script(false), "ada", "/workspace")
	upload := func(name string, content []byte) *tab {
		return b.Go("/workspace").Choose(saved(t, name, content)).Press("Upload files")
	}

	upload("notes.epub", []byte("PK\x03\x04 cut off")).Until(`document.querySelector("[role=alert]").innerText.includes("notes.epub")`)

	broken := tides("Broken")
	broken.Contents = []epubtest.Node{epubtest.Page("", "Moon", `<p><img src="../resources/moon.png" alt=""/></p>`)}
	upload("broken.epub", broken.Bytes()).Shows("Refused", "2 errors", "contents/1.xhtml", "moon.png", "Add the missing file", "The account “bo” is credited, but does not exist here.")
	b.Script(true).Go(b.Path()).Accessible("publication-refused").Script(false)

	upload("spam.epub", novel("Spam", `<p><a href="gone.xhtml">Buy</a></p>`)).Shows("Waiting for a moderator")
	page := b.Path()
	visit(b, "mo", "/a/moderation/").Shows("1 warning", "gone.xhtml")
	b.Fill("Reason", "Not a book "+markup).Press("Reject").Shows("Rejected.")
	visit(b, "ada", page).Shows("Why it was rejected", "Not a book "+markup)
}

func TestAnUploadThatIsRefusedKeepsTheForm(t *testing.T) {
	s := start(t)
	s.User("ada")
	b := visit(browsertest.Open(t, s.URL), "ada", "/workspace").Fill("Message", "My first")
	b.Drop(saved(t, "notes.epub", []byte("PK\x03\x04 cut off"))).Shows("Ready").Keys(kb.Enter)
	b.Until(`document.querySelector("[role=alert]")?.innerText.includes("notes.epub")`)
	require.Equal(t, "My first", valueOf(b, "[name=message]"))
}

func TestWithdrawingAndRestoring(t *testing.T) {
	s := start(t)
	s.User("mo", "g:moderators")
	book := "/contents/" + s.Admin.Submit(novel("Tides", "<p>neap</p>")).Is(200).Str(`mapping.@values.#(%"*@1.1")`)
	b := visit(browsertest.Open(t, s.URL), "mo", "/a/moderation/withdrawals")
	b.Fill("Address or id", "tides").Fill("Reason", "A claim "+markup).Press("Withdraw it").Shows("is neither the id of a work")
	b.Fill("Address or id", s.URL+book).Press("Withdraw it").Shows("Withdrawn.", "A claim "+markup).Accessible("withdrawals")
	s.Follow(book + ".json").Is(410)
	b.Press("Restore").Shows("Nothing is withdrawn.")
	s.Follow(book + ".json").Is(200)
}
