package workspace_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

// send uploads a file through the form, and arrives at its publication.
func send(t *testing.T, b *tab, name string, content []byte) *tab {
	return b.Go("/workspace").Choose(saved(t, name, content)).Press("Upload files")
}

// endsAs polls as a client of the first release would, which knows no other states.
func endsAs(t *testing.T, s *servertest.Server, id int, state string) servertest.Reply {
	t.Helper()
	return s.Admin.Until(fmt.Sprint("/publications/", id), func(r servertest.Reply) bool {
		if now := r.Str("state"); now == "Done/Success" || now == "Failed/Error" || now == "Rejected" {
			return true
		}
		require.Contains(t, []string{"Processing", "Waiting for acceptance", "Waiting for moderation", "Publishing"}, r.Str("state"))
		return false
	}).Field("state", state)
}

func TestOfThreeUploadsOnlyTheOneThatWasMeantIsPublished(t *testing.T) {
	s := start(t)
	enrol(s, "ada", "Ada")
	enrol(s, "mo", "Mo", "g:moderators")
	author := visit(browsertest.Open(t, s.URL), "ada", "/workspace")
	send(t, author, "private.epub", novel("Diary", "<p>confidential</p>")).Shows("Waiting for a moderator")
	send(t, author, "draft.epub", novel("Tides", "<p>unfinished</p>")).Shows("Waiting for a moderator")
	send(t, author, "right.epub", novel("Tides", "<p>polished</p>")).Shows("Waiting for a moderator")

	moderator := visit(browsertest.Open(t, s.URL), "mo", "/publications/3").Accessible("publication-to-decide")
	moderator.Go("/a/moderation/").Shows("A newer upload of the same work, publication #3, waits too.").Press("Trust Ada").Shows("That releases 2 uploads now", "Diary", "#3").Accessible("trust")
	moderator.Go("/publications/3").Press("Preview").Press("Approve").Shows("Approved.", "Published")
	moderator.Go("/a/moderation/").Shows("1 upload waiting", "Diary")
	author.Go("/publications/2").Shows("Superseded", "Publication #3, a newer upload of the same work, took its place")

	author.Go("/publications/1").Accessible("publication-own").Reach("Cancel this upload").Keys(kb.Enter)
	author.Press("Cancel and erase it").Shows("Cancelled", "Ada cancelled it").Accessible("publication-cancelled")
	author.Go("/workspace").Shows("Published", "Superseded", "Cancelled")

	endsAs(t, s, 1, "Rejected").Field("outcome", "cancelled")
	endsAs(t, s, 2, "Rejected").Field("outcome", "superseded")
	s.Follow("/contents/"+endsAs(t, s, 3, "Done/Success").Str("books.0")+".json").Field("version", "1.1")
	s.Admin.Get("/users/ada").Field("vetted", false)
	s.Idle()
	s.Get("/find?q=polished").Has("Tides")
	for _, word := range []string{"confidential", "unfinished"} {
		s.Get("/find?q="+word).Field("total", 0)
		require.False(t, s.Stores(word), word)
	}
	s.RequireRebuildable()
}

func TestChangesAreAskedForMadeAndApproved(t *testing.T) {
	s := start(t)
	enrol(s, "ada", "Ada")
	enrol(s, "mo", "Mo", "g:moderators")
	author := visit(browsertest.Open(t, s.URL), "ada", "/workspace")
	send(t, author, "tides.epub", novel("Tides", "<p>The moon pushes the sea.</p>"))

	moderator := visit(browsertest.Open(t, s.URL), "mo", "/a/moderation/")
	moderator.Fill("Reason", "  ").Press("Ask for changes").Shows("Give a reason.")
	moderator.Fill("Reason", "It pulls "+markup).Press("Ask for changes").Shows("Sent back.", "Nothing is waiting.")
	endsAs(t, s, 1, "Rejected").Field("outcome", "changes-requested").Field("reason", "It pulls "+markup)

	author.Shows("Changes requested", "It pulls "+markup).Accessible("publication-sent-back").Press("Preview").Press("Start reading").Shows("pushes")
	author.Go("/publications/1").Press("Upload the changed version").Choose(saved(t, "tides.epub", novel("Tides", "<p>The moon pulls the sea.</p>")))
	author.Press("Upload files").Shows("Waiting for a moderator")

	moderator.Go("/a/moderation/").Shows("Changes were asked for in publication #1").Press("What changed since #1").Accessible("compare-sent-back")
	require.Equal(t, []string{"pushes", "pulls"}, []string{strings.TrimSpace(moderator.Text("del")), strings.TrimSpace(moderator.Text("ins"))})
	moderator.Press("Approve").Shows("Published")
	author.Shows("Mo approved it")
	endsAs(t, s, 2, "Done/Success")

	moderator.Reach("Withdraw Tides").Keys(kb.Enter).Fill("Reason", "A claim").Press("Withdraw it")
	author.Go("/publications/2").Shows("Tides was withdrawn", "Mo withdrew it")
	require.Equal(t, "Withdrawn", author.Text("#desk-state"))
	require.NotContains(t, author.Go("/workspace").Text("main"), "Published")
}

func TestAnEmbargoOutlastsARestartAndEnds(t *testing.T) {
	s := start(t)
	ada := s.Vetted("ada")
	author := visit(browsertest.Open(t, s.URL), "ada", "/workspace")
	paste(author, "Publish no earlier than", "2999-06-01").Choose(saved(t, "tides.epub", novel("Tides", "<p>draft</p>"))).Press("Upload files")
	author.Shows("Waiting for its release on 1 Jun 2999").Accessible("publication-embargoed")
	send(t, author, "tides.epub", novel("Tides", "<p>final</p>")).Shows("Waiting for its release on 1 Jun 2999", "as publication 1 of the same work is")
	book := "/contents/" + ada.Get("/publications/2").Field("state", "Publishing").Str("books.0") + ".json"

	s.Stop()
	s = servertest.StartOn(t, s.Data, s.Database)
	s.Idle()
	s.Get(book).Is(404)
	author = visit(browsertest.Open(t, s.URL), "ada", "/publications/2").Shows("Waiting for its release date")
	ada.At(s).Do("PATCH", "/publications/2", object{"release_at": time.Now().Add(2 * time.Second)}).Is(200)
	author.Shows("It entered the archive", "Published")
	endsAs(t, s, 2, "Done/Success")
	endsAs(t, s, 1, "Rejected").Field("outcome", "superseded")
	s.Get(book).Is(200)
}

func TestTheSiteAsksBeforeItDuplicatesOrReplaces(t *testing.T) {
	s := start(t)
	ada := s.Vetted("ada")
	s.Admin.Submit(novel("Tides", "<p>first</p>")).Is(200)
	ada.Send("glossary.csv", "headword,definition\nagnī,fire\n").Field("state", "Done/Success")

	b := visit(browsertest.Open(t, s.URL), "ada", "/workspace").Choose(saved(t, "tides.epub", novel("Tides", "<p>second</p>")))
	b.Reach("Upload files").Keys(kb.Enter).Shows("Someone else has published a book with the identifier").Accessible("upload-question")
	s.Get("/publications/3").Is(404)
	b.Press("Publish it as a separate book").Shows("Published", "A new book")

	other := saved(t, "glossary.csv", []byte("headword,definition\njalā,water\n"))
	b.Script(false).Go("/workspace").Fill("Message", "Water words").Choose(other).Press("Upload files").Shows("so this file would replace it", "Choose your files again")
	b.Choose(other).Press("Replace that dictionary").Shows("Version 2", "Water words")
}

func TestAFileThatChangedAfterItWasChosenIsNamed(t *testing.T) {
	s := start(t)
	s.Vetted("ada")
	file := saved(t, "tides.epub", []byte("PK\x03\x04 cut off"))
	b := visit(browsertest.Open(t, s.URL), "ada", "/workspace").Choose(file)
	b.Reach("Upload files").Keys(kb.Enter).Shows("Format not recognized")

	require.NoError(t, os.WriteFile(file, novel("Tides", "<p>mended</p>"), 0o644))
	require.NoError(t, os.Chtimes(file, time.Time{}, time.Now().Add(time.Hour)))
	b.Reach("Upload files").Keys(kb.Enter).Shows("tides.epub has changed or moved since you chose it")
	b.Choose(file).Press("Upload files").Shows("Published")
}
