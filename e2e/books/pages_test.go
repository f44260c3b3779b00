package books_test

import (
	"html"
	"net/url"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// hrefOf is the address of the first link with this text.
func hrefOf(t *testing.T, page reply, text string) string {
	found := regexp.MustCompile(`<a [^>]*href="([^"]*)"[^>]*>` + regexp.QuoteMeta(text) + `</a>`).FindStringSubmatch(page.Body)
	require.NotNil(t, found, "no link %q in %s", text, page.Body)
	return html.UnescapeString(found[1])
}

func TestModeratingInABrowser(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.User("ada")
	ada.Submit(novel("Tides", "<p>neap</p>").Bytes(), "message", "<b>first</b>")
	s.User("eve").Submit(novel("Spam", "<p>spam</p>").Bytes())
	s.User("mo", "g:moderators")
	anonymous, mo := s.Browser(), s.Session("mo")

	anonymous.Get("/a/moderation/").Is(303).Sends("Location", s.URL+"/login?next=/a/moderation/")
	ada.Get("/a/moderation").Is(403).Lacks("Spam")
	ada.Post("/a/moderation/1", "decision=approve").Is(403)
	preview := hrefOf(t, mo.Get("/a/moderation/").Is(200).Has("&lt;b&gt;first").Lacks("Chapter A"), `Preview<span class="unseen"> Tides</span>`)
	mo.Get(preview).Is(200).Has("preview of publication 1")
	logIn, err := url.Parse(hrefOf(t, anonymous.Get(preview).Is(404), "Log in"))
	require.NoError(t, err)
	require.Equal(t, preview, logIn.Query().Get("next"))

	mo.With("Sec-Fetch-Site", "cross-site").Post("/a/moderation/1", "decision=approve").Is(403)
	mo.Post("/a/moderation/1", "reason=undecided").Is(400)
	mo.Post("/a/moderation/9", "decision=approve").Is(404)
	ada.Get("/publications/1").Field("state", toReview)
	mo.Post("/a/moderation/1", "decision=approve").Is(303)
	mo.Post("/a/moderation/2", "decision=reject&reason=Not+a+book").Is(303)
	ada.Get("/publications/1").Field("state", done)
	s.Admin.Get("/publications/2").Field("state", "Rejected").Field("reason", "Not a book")
	mo.Get("/a/moderation/").Has("Nothing is waiting.")
}

func TestAPageLeadsIntoItsBooksAndToTheirNewerVersions(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Admin, tides("admin").Bytes())
	publish(s.Admin, pointing("admin", otherID, "Secret", epubtest.Pointer(page2+"@1", "Neaps")).Bytes(), "access", "restricted")
	browser := s.Browser()
	inBook := hrefOf(t, browser.Get("/contents/"+page2+"@1").Is(200).Lacks("Secret"), "Tides")
	require.Equal(t, "#pm-contents", hrefOf(t, browser.Get(inBook).Has("A neap is weak.", `id="pm-contents"`), "Contents"))

	publish(s.Admin, tides("admin").Bytes())
	browser.Follow(hrefOf(t, browser.Get(inBook), "Read it")).Is(200).Has("version 2.1")
}
