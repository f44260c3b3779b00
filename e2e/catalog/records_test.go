package catalog_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/testkit/servertest"
)

// rdflib.js, which BDRC's editor saves with, starts every document with a relative prefix.
func TestTheEditorsUnusedRelativePrefixIsAccepted(t *testing.T) {
	s := start(t)
	ed := bearer(s, s.User("ed", editors))
	const focus, header = "/bdr:P1/focusgraph", "@prefix : <#>.\n"
	created := ed.Put(focus, header+person("P1", "Dolma", "")).Is(201)
	over(ed, created).Post(focus, header+person("P1", "Drolma", "")).Is(200)
	requireSame(t, parse(t, person("P1", "Drolma", "")), fetch(t, s.Client, focus))
	ed.Put("/bdr:P2/focusgraph", header+":P2 a :Person.").Is(400).Has("line 2, column 1", "relative")
}

func TestSavesAreRevisions(t *testing.T) {
	s := start(t)
	ed := bearer(s, s.User("ed", editors))
	const focus = "/bdr:P1/focusgraph"
	first, second := person("P1", "Dolma", ""), person("P1", "Drolma", "")

	ed.With("If-Match", `"x"`).Post(focus, first).Is(404)
	s.Get("/bdr:P1").Is(404)
	created := ed.Put(focus, first).Is(201)
	require.Empty(t, created.Body)
	require.Regexp(t, `^"[0-9a-f]{40}"$`, created.Header.Get("ETag"))
	ed.Put(focus, first).Is(422)
	ed.Post(focus, second).Is(400).Has("If-Match")
	updated := saying(ed, `"fix name: a@b"@bo-x-ewts`).With("If-Match", "W/"+created.Header.Get("ETag")).Post(focus, second).Is(200)
	require.Empty(t, updated.Body)
	over(ed, created).Post(focus, first).Is(412)

	for _, path := range []string{focus, "/bdr:P1", "/bdg:P1", "/bdr%3AP1", "/bdr%3aP1/focusgraph", "/bdr:P1_PART"} {
		s.Get(path).Is(200).Sends("ETag", updated.Header.Get("ETag")).Sends("Content-Type", "text/turtle; charset=utf-8").Has("Drolma")
		s.Do("HEAD", path, nil).Is(200).Sends("ETag", updated.Header.Get("ETag"))
	}
	s.With("If-None-Match", updated.Header.Get("ETag")).Get(focus).Is(304)
	requireSame(t, parse(t, second), fetch(t, s.Client, focus))
	requireSame(t, parse(t, first), fetch(t, s.Client, "/bdr:P1/revision/"+revision(created)+"/focusgraph"))
	s.Get("/bdr:P1/revision/"+revision(created)).Is(200).Sends("ETag", created.Header.Get("ETag")).Has("create resource").Lacks("fix name")
	s.Get("/bdr:P1/revision/0000").Is(404)

	user := s.Get("/bdr:P1/revisions").Is(200).Field("#.revId", []string{revision(updated), revision(created)}).
		Field("#.message", []string{"fix name: a@b", "create resource"}).Field("#.lang", []string{"bo-x-ewts", "en"}).Str("0.user")
	ed.Get("/me/focusgraph").Has(user)
	full := fetch(t, s.Client, "/bdr:P1")
	require.ElementsMatch(t, []string{"adm:InitialDataCreation", "adm:UpdateData"}, full.log("P1"))
	require.Equal(t, []string{user, user}, full.values("bda:P1", "adm:logEntry", "adm:logWho"))
	require.Regexp(t, `^bda:LG0P1_[A-Z0-9]{12}$`, full.values("bda:P1", "adm:logEntry")[0])
	require.Equal(t, []string{"bdg:P1"}, full.values("bda:P1", "adm:graphId"))

	t.Run("of 16 saves over one revision, one wins", func(t *testing.T) {
		other := servertest.StartOn(t, s.Data, s.Database, "--roles", "api")
		replies := together(16, func(i int) reply {
			return over(ed, updated).In(t).At([]*servertest.Server{s, other}[i%2]).Post(focus, person("P1", fmt.Sprint("Name ", i), ""))
		})
		require.Equal(t, map[int]int{200: 1, 412: 15}, statuses(replies))
		s.In(t).Get("/bdr:P1/revisions").Field("#", 3)
	})

	t.Run("a save keeps what is outside the focus, and drops what it unlinks", func(t *testing.T) {
		load(s, "W5", scans("5", 2, "; adm:access bda:AccessOpen ; adm:restrictedInChina false"))
		s.Admin.In(t).Post("/notifysync", object{"bdr:W5": object{"bdr:I5V1": object{"pages_total": 10}, "bdr:I5V2": object{"pages_total": 20}}}).Is(200)
		s.In(t).Get("/bdr:I5V2").Is(200).Has("bdr:W5")
		current := s.In(t).Get("/bdr:W5/focusgraph").Lacks("volumePagesTotal", "logEntry")
		over(ed, current).In(t).Post("/bdr:W5/focusgraph", scans("5", 1, "; adm:access bda:AccessOpen ; adm:restrictedInChina false")).Is(200)
		after := s.In(t).Get("/bdr:W5").Lacks("I5V2")
		require.Equal(t, []string{"10"}, parse(t, after.Body).values("bdr:I5V1", "bdo:volumePagesTotal"))
		require.Equal(t, 1, strings.Count(after.Body, "adm:Synced"))
		s.In(t).Get("/bdr:I5V2").Is(404)
	})

	t.Run("a raw PUT is neither validated nor logged", func(t *testing.T) {
		admin, body := turtleOf(s.Admin).In(t), prefixes+`bdr:L1 bdo:anything [ bdo:at "all" ] .`
		made := admin.Put("/bdr:L1", body).Is(201)
		requireSame(t, parse(t, body), parse(t, made.Body))
		s.In(t).Get("/bdr:L1").Sends("ETag", made.Header.Get("ETag")).Has(made.Body)
		over(admin, made).Put("/bdg:L1", body+`bdr:L1 a bdo:Lineage .`).Is(200).Has("Lineage")
		over(admin, made).Put("/bdr:L1", body).Is(412)
		admin.Put("/bdr:L1", prefixes).Is(400)
		admin.Get("/bdr:L1/focusgraph").Is(404)
	})
}

func gzipped(text string) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return packed.Bytes()
}

func encoded(t *testing.T, as encoding.Encoding, text string) string {
	saved, err := as.NewEncoder().String(text)
	require.NoError(t, err)
	return saved
}

func TestBadInputIsRefusedByName(t *testing.T) {
	s := start(t, "--max-body", "64KiB", "--max-triples", "1000")
	ed, good := turtleOf(s.Admin), person("P1", "Dolma", "")
	const focus = "/bdr:P1/focusgraph"

	ed.Put(focus, "\n\nnot turtle").Is(400).Has("3")
	ed.Put(focus, good+`bdr:P2 skos:prefLabel "other"@en .`).Is(400).Has("bdr:P2 skos:prefLabel")
	ed.Put(focus, person("P1", "Dolma", `; skos:prefLabel "Twice"@en`)).Is(400).Has("bdr:P1 skos:prefLabel: ")
	ed.Put(focus, strings.Replace(good, "a bdo:Person ;", "", 1)).Is(400).Has("bdr:P1 rdf:type: ")
	ed.Put(focus, "").Is(400)
	ed.Put(focus, prefixes+"bdr:P1 bdo:note "+strings.Repeat("(", 600)).Is(400).Has("512")
	ed.Put("/bdr:P1", prefixes+"bdr:P1 bdo:note ("+strings.Repeat("1 ", 600)+") .").Is(400).Has("1000 triples")
	ed.With("Content-Type", "application/json").Put(focus, good).Is(415)
	ed.With("Content-Encoding", "gzip").Put(focus, good).Is(415)
	ed.With("Content-Encoding", "gzip").Put(focus, gzipped(strings.Repeat(" ", 1<<20))).Is(413).Has("--max-body")
	ed.Put(focus, strings.Repeat(" ", 65<<10)).Is(413).Has("--max-body")
	saying(ed, strings.Repeat("é", 151)).Put(focus, good).Is(400).Has("--max-change-message")
	saying(ed, "a\x00b").Put(focus, good).Is(400)
	saying(ed, "\xff").Put(focus, good).Is(400)
	for _, tag := range []string{"EN", "e1", "-", "en-", "en us"} {
		saying(ed, `"text"@`+tag).Put(focus, good).Is(422)
	}
	s.Get("/bdr:P1").Is(404)

	for _, path := range []string{"/favicon.ico", "/meh", "/P1", "/bdr:", "/foo:P1", "/bdr:ZZ1", "/bdr:P%001", "/bdr:P%3E", "/bdu:P1", "/nothing/focusgraph", "/bdr:P1/other"} {
		s.Get(path).Is(404)
		turtleOf(s.Client).Put(path, good).Is(404)
	}
	ed.Put("/bdr:I1", good).Is(404)

	t.Run("a body is read right in any encoding, or refused", func(t *testing.T) {
		const name = "Pélerin Müller"
		text := strings.ReplaceAll(person("P2", name, ""), "\n", "\r\n")
		for kind, body := range map[string]string{
			"text/turtle":                      "\uFEFF" + text,
			"Text/Turtle":                      encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text),
			"text/turtle; charset=utf-8":       encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
			"application/x-turtle":             encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
			"text/turtle;charset=windows-1252": encoded(t, charmap.Windows1252, text),
		} {
			saved := ed.In(t).With("Content-Type", kind).Put("/bdr:P2", body)
			require.Equal(t, []string{name}, parse(t, saved.Body).values("bdr:P2", "skos:prefLabel"), kind)
		}
		ed.In(t).Put("/bdr:P2", encoded(t, charmap.Windows1252, text)).Is(400).Has("UTF-8")
	})

	t.Run("odd text stays text", func(t *testing.T) {
		made := saying(ed, `mail "a@b.org" 100%`).In(t).Put("/bdr:P3/focusgraph", strings.ReplaceAll(person("P3", "XX", ""), "XX", `a\u0000\"b`)).Is(201)
		s.In(t).Get("/bdr:P3/revisions").Field("0.message", `mail "a@b.org" 100%`).Field("0.revId", revision(made))
		require.Equal(t, []string{"a\x00\"b"}, fetch(t, s.Client, "/bdr:P3").values("bdr:P3", "skos:prefLabel"))
	})
}
