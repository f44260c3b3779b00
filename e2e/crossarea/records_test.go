package crossarea_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/domain/content"
	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/servertest"
)

// edit saves a record's focus graph through the shapes, with some text replaced.
func edit(c client, address string, replacements ...string) {
	read := c.Get(address + "/focusgraph").Is(200)
	c.With("Content-Type", "text/turtle").With("If-Match", read.Header.Get("ETag")).
		Post(address+"/focusgraph", strings.NewReplacer(replacements...).Replace(read.Body)).Is(200)
}

func recordOf(c client, work string) string { return c.Get("/history/" + work).Is(200).Str("record") }

func TestACataloguersEditsSurviveTheNextVersion(t *testing.T) {
	s := start(t)
	editor := s.User("cat", "g:editors")
	book := publish(s.Admin, novel("tides", "Tides", "First."))
	s.Idle()
	address := recordOf(s.Client, book)
	s.Follow("/extras/"+book).Field("record", address)
	s.Get(address).Is(200).Has(`"Tides"@en`, `"/contents/`+book+`"`, "Anonymous", "Version 1.1", "StatusReleased")
	edit(editor, address, `"Anonymous"@en`, `"A Keeper"@en`, `"Tides"@en`, `"Tides"@en, "Marées"@fr`)

	next := novel("tides", "Tides and Currents", "Second.")
	next.Creators = []string{"Someone Else"}
	publish(s.Admin, next)
	s.Idle()
	s.Get(address).Has(`"Tides and Currents"@en`, `"Marées"@fr`, "A Keeper", "Version 2.1").Lacks(`"Tides"@en`, "Someone Else", "Version 1.1")
	s.Get(address+"/revisions").Field("#", 3)
	editor.Put("/ID/MW", nil).Is(200).Has("MW1")

	withdraw(s, book, false)
	s.Get(address).Has("StatusWithdrawn")
	restore(s, book)
	s.Get(address).Has("StatusReleased", "A Keeper")
	edit(editor, address)
	withdraw(s, book, true)
	s.Get(address).Is(401)
	s.RequireRebuildable()
}

func TestMagazinesAndRestrictedBooksGetValidRecords(t *testing.T) {
	s := start(t)
	magazine, err := sample.Magazine()
	require.NoError(t, err)
	s.Admin.Send("magazine.zip", magazine).Field("state", done)
	closed := publish(s.Admin, novel("closed", "Closed", "Syzygy."), "access", "restricted")
	s.Idle()
	serial := recordOf(s.Client, content.NamedID(content.Magazine, sample.MagazineID).String())
	issue := recordOf(s.Client, content.NamedID(content.Issue, sample.IssueID).String())
	s.Get(serial).Is(200).Has("bdo:SerialWork", "Composing Stick", "/springs/magazines/stick")
	s.Get(issue).Is(200).Has("bdo:serialInstanceOf", strings.TrimPrefix(serial, s.URL+"/"))
	s.Get(recordOf(s.Admin, closed)).Is(200).Has("Closed").Lacks("Syzygy")
	for _, address := range []string{serial, issue, recordOf(s.Admin, closed)} {
		edit(s.Admin, address)
	}
}

func TestACrashMakesNoSecondRecord(t *testing.T) {
	s := start(t)
	book := publish(s.Admin, novel("tides", "Tides", "First."))
	s.Kill()
	s = servertest.StartOn(t, s.Data, s.Database)
	s.Idle()
	s.Get("/catalog/search?q=tides").Field("total", 1)
	s.Get(recordOf(s.Client, book)+"/revisions").Field("#", 1)
}
