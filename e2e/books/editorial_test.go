package books_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func startEditorial(t *testing.T, flags ...string) *servertest.Server {
	t.Parallel()
	return servertest.Start(t, flags...)
}

func manuscript(title, text string) []byte {
	return epubtest.Ordinary{
		Identifier: "urn:example:" + title, Title: title, Metadata: "<dc:description>Summary of " + text + "</dc:description>",
		Spine: []epubtest.Item{{Title: "One", Body: "<p>Text of " + text + "</p>"}},
	}.Bytes()
}

func withAuthors(id, text string, authors ...string) []byte {
	page := epubtest.Page(uuid.NewSHA1(uuid.Nil, []byte(id)).String(), "One", "<p>"+text+"</p>")
	return epubtest.CNX{Publisher: "ada", Metadata: epubtest.Metadata{ID: id, Title: text, Authors: authors}, Contents: []epubtest.Node{page}}.Bytes()
}

func TestALateAcceptanceDoesNotBringOldTextBack(t *testing.T) {
	s, id := startEditorial(t), uuid.NewString()
	ada := s.Vetted("ada")
	s.User("bo")
	old := ada.Submit(withAuthors(id, "old", "ada", "bo"))
	s.Admin.AcceptAll(ada.Submit(withAuthors(id, "new", "ada"))).Field("state", "Done/Success")
	s.Admin.AcceptAll(old).Field("state", "Rejected").Field("outcome", "superseded").Has("Publication 2")
	s.Follow("/contents/"+id+".json").Field("version", "1.1").Field("title", "new")
	ada.Delete("/publications/1", nil).Is(409).Has("superseded")
	s.Admin.Get("/history/" + id).Has(`"superseded"`)
}

func TestErasingAUserEndsAndErasesTheirUploads(t *testing.T) {
	s := startEditorial(t)
	ada := s.User("ada")
	s.User("bo")
	s.Admin.Put("/users/ada", servertest.Object{"fullname": "Augusta Quillfeather"}).Is(200)
	for _, title := range []string{"rejected", "returned", "waiting"} {
		ada.Submit(manuscript(title, "a "+title+" book")).Field("state", "Waiting for moderation")
	}
	ada.Submit(manuscript("refused", "a refused book"), "license", "mine").Field("state", "Failed/Error")
	ada.Submit(withAuthors(uuid.NewString(), "Shared", "bo")).Field("state", "Waiting for acceptance")
	s.Admin.Post("/moderations/1", servertest.Object{"is_accepted": false, "reason": "No."}).Is(202)
	s.Admin.Post("/moderations/2", servertest.Object{"is_accepted": false, "changes": true, "reason": "More."}).Is(202)
	s.Idle()
	require.True(t, s.Stores("Summary of a rejected book") && s.Stores("Text of a returned book") && s.Stores("Quillfeather"))

	s.Admin.Delete("/users/bo", nil).Is(204)
	ada.Get("/publications/5").Field("state", "Failed/Error").Has("was erased before its owner accepted")
	s.Admin.Delete("/users/ada", nil).Is(204)
	s.Admin.Get("/publications/3").Field("state", "Rejected").Field("outcome", "cancelled")
	s.Idle()
	for _, text := range []string{"Summary of a", "Text of a", "Quillfeather"} {
		require.False(t, s.Stores(text), text)
	}
	s.Admin.Browser().Get("/publications/1").Is(200).Has("Erased upload", "No.")
	s.RequireRebuildable()
	stdout, stderr, err := servertest.Run(t, "verify", "--data", s.Data, "--database", s.Database)
	require.NoError(t, err, stdout+stderr)
}

func TestASiteCanReviewEveryVersion(t *testing.T) {
	s := startEditorial(t, "--moderate", "always")
	ada := s.Vetted("ada")
	for _, text := range []string{"one", "two"} {
		id := ada.Submit(manuscript("Tides", text)).Field("state", "Waiting for moderation").Str("publication")
		s.Admin.Get("/trust/ada").Field("vetted", true).Field("releases", []any{})
		s.Admin.Post("/moderations/"+id, servertest.Object{"is_accepted": true}).Is(202)
		ada.Get("/publications/"+id).Field("status", "Published")
	}
}

func TestTheEditorialRoadOnTheCommandLine(t *testing.T) {
	s := startEditorial(t)
	ada, folder := s.User("ada"), t.TempDir()
	run := func(as servertest.Client, args ...string) string {
		stdout, stderr, _ := servertest.Run(t, append(args, "--server", s.URL, "--key", as.Secret())...)
		return stdout + stderr
	}
	file := func(name string, content []byte) string {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), content, 0o644))
		return filepath.Join(folder, name)
	}
	for _, title := range []string{"One", "Two", "Three"} {
		require.Contains(t, run(ada, "publish", file(title+".epub", manuscript(title, title))), "Waiting for moderation")
	}
	require.Equal(t, "1: cancelled\n", run(ada, "upload", "cancel", "1"))
	require.Equal(t, "2: approved\n", run(s.Admin, "moderate", "approve", "2", "--vet=false"))
	require.Contains(t, run(s.Admin, "moderate", "backlog", "ada"), "Three")
	require.Equal(t, "ada: trusted\n", run(s.Admin, "moderate", "trust", "ada"))
	require.Contains(t, run(ada, "upload", "show", "3"), "Published")

	require.Contains(t, run(ada, "publish", "--release-at", "2999-01-01", file("later.epub", manuscript("Later", "later"))), "Waiting for its release date")
	require.Contains(t, run(ada, "upload", "schedule", "4", "--release-at", "now"), "Published")

	faulty := epubtest.CNX{Publisher: "ada", Metadata: epubtest.Metadata{Authors: []string{"nobody"}, Subjects: []string{"Owls"}}}
	for range 30 {
		faulty.Contents = append(faulty.Contents, epubtest.Node{Metadata: epubtest.Metadata{Title: "A page", Authors: faulty.Authors}, Body: "<p>1</p>"})
	}
	printed := run(ada, "publish", file("faulty.epub", faulty.Bytes()))
	require.Equal(t, 1, strings.Count(printed, "The account “nobody” is credited, but does not exist here."), printed)
	require.Contains(t, printed, "31 places")
	require.Contains(t, printed, "The subject cannot be “Owls”.")
	require.NotContains(t, printed, "{'name'")

	require.Contains(t, run(ada, "publish", file("glossary.csv", []byte("headword,definition\nagnī,fire\n"))), "Done/Success")
	require.Contains(t, run(ada, "publish", file("glossary.csv", []byte("headword,definition\nagnī,flame\njalā,water\n"))), "Done/Success")
	unrelated := file("glossary.csv", []byte("headword,definition\nvāyu,wind\n"))
	require.Contains(t, run(ada, "publish", unrelated), "To go ahead, add --confirm.")
	require.Contains(t, run(ada, "publish", "--confirm", unrelated), "Done/Success")
}

func TestTheFieldsOfAnUploadAreNeverIgnoredInSilence(t *testing.T) {
	s := startEditorial(t)
	s.Admin.Submit(manuscript("Held", "held"), "embargo", "2999-06-01", "colour", "red").Field("status", "Waiting for its release date").
		Field("release_at", "2999-06-01T00:00:00Z").Field("warnings", []string{`The field "embargo" was read as "release_at".`, `The field "colour" is not known, and was ignored.`})
	s.Admin.Submit(manuscript("Held", "held"), "release_at", "June").Is(400).Has("2027-06-01")

	first := s.Admin.Submit(manuscript("Tides", "one")).Str("books.0")
	page := s.Follow("/contents/" + first + ".json").Str("tree.contents.0.id")
	for i, address := range []string{s.URL + "/contents/" + first + ":" + page + "/a-slug?x=1", "/contents/" + short(bare(first)), first} {
		s.Admin.Submit(manuscript(string(rune('a'+i)), "next"), "replaces", address).Field("state", "Done/Success").Has(bare(first))
	}

	broken := epubtest.Ordinary{Spine: []epubtest.Item{{Title: "One", Body: "<p"}, {Title: "Two", Body: "<p>2</p>"}, {Title: "Three", Body: "<p"}}}
	s.Admin.Submit(broken.Bytes()).Is(400).Has("text/1.xhtml", "text/3.xhtml")
}

func TestAChangedUploadStaysRestricted(t *testing.T) {
	s := startEditorial(t)
	ada := s.User("ada")
	ada.Submit(manuscript("Tides", "first"), "access", "restricted").Is(200)
	s.Admin.Post("/moderations/1", servertest.Object{"is_accepted": false, "changes": true}).Is(400)
	s.Admin.Post("/moderations/1", servertest.Object{"is_accepted": false, "changes": true, "reason": "More."}).Is(202)
	book := ada.Submit(manuscript("Tides", "second")).Has("for patrons only, as publication 1").Str("books.0")
	s.Admin.Get("/moderations/2").Field("sent_back.reason", "More.")
	s.Admin.Post("/moderations/2", servertest.Object{"is_accepted": true}).Is(202)
	s.Get("/contents/" + book + ".json").Is(403)
}
