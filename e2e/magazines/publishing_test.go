package magazines_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/domain/content"
	"pressmark/internal/testkit/servertest"
	"pressmark/internal/testkit/xmltest"
)

func TestUploads(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-pixels", "10000")
	run := func(name string, test func(t *testing.T, c client)) {
		t.Run(name, func(t *testing.T) { test(t, s.Admin.In(t)) })
	}
	run("one zip holds many issues, each with its scans", func(t *testing.T, c client) {
		publish(c, files{"run.zip": zipped(t, files{
			"tei/a.xml": issue("many_1", "A", "a", "a1", "a2"), "scans/A2.PNG": scan(12, 9), "scans/a1.tif": scan(11, 9),
			"b/b.xml": issue("many_2", "A", "b", "x", "y", "z"), "b/p10.png": scan(22, 9), "b/p9.png": scan(21, 9),
			"c.zip":    zipped(t, files{"c.xml": issue("many_3", "A", "c"), "p9.png": scan(31, 9)}),
			"logo.png": scan(99, 9), "notes.txt": "notes", "__MACOSX/b/._p9.png": "litter",
		})}).Field("warnings.#", 3).Has("b/b.xml: the number of pages is 3, but the number of scans is 2", "logo.png: neither", "notes.txt: it is neither")
		require.Equal(t, [][]int{{11, 12}, {21, 22}, {31}}, [][]int{widths(c, "many_1"), widths(c, "many_2"), widths(c, "many_3")})
	})
	run("a broken scan fails alone", func(t *testing.T, c client) {
		publish(c, files{"i.xml": issue("torn_1", "A", "a", "a", "b", "c"), "1.png": scan(5, 9)[:20], "2.jpg": "no image", "3.png": scan(13, 9)}).
			Field("warnings.#", 2).Has("1.png: ", "2.jpg: ")
		c.Get("/iiif/torn_1/manifest").Field("sequences.0.canvases.#.[images.#,width]", [][]int{{0, 13}, {0, 13}, {1, 13}})
	})
	run("a new version keeps the scans that it does not replace", func(t *testing.T, c client) {
		id := content.NamedID(content.Issue, "again_1").String()
		publish(c, files{"i.xml": issue("again_1", "A", "frist", "a", "b"), "a.png": scan(11, 9), "b.png": scan(12, 9)})
		publish(c, files{"i.xml": issue("again_1", "A", "first", "a", "b")}).Has(id+"@2", "keep the scans of version 1")
		c.Get("/springs/constituent/again_1/c1").Has("first")
		c.Get("/resources/" + c.Get("/contents/"+id+"@1.json").Str(`resources.#(filename=="i.xml").id`)).Has("frist")
		c.Get("/iiif/again_1/search?q=frist").Field("within.total", 0)
		require.Equal(t, []int{11, 12}, widths(c, "again_1"))
		publish(c, files{"i.xml": issue("again_1", "A", "first", "b", "a"), "a.png": scan(13, 9)})
		require.Equal(t, []int{12, 13}, widths(c, "again_1"))
		publish(c, files{"i.xml": issue("again_1", "A", "first", "b", "a"), "new.png": scan(14, 9)}).Has(id + "@4")
		require.Equal(t, []int{14}, widths(c, "again_1"))
	})
	run("another encoding gives the same", func(t *testing.T, c client) {
		clean := issue("code_1", "Éluard", "cœur à barbe")
		publish(c, files{"i.xml": clean})
		want, tree := c.Get("/springs/contributors/code_1").Body, parse(t, as(c, asTEI, "/springs/issues/code_1"))
		for name, code := range map[string]encoding.Encoding{
			"UTF-16": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "windows-1252": charmap.Windows1252, "utf-8": unicode.UTF8BOM,
		} {
			encoded, err := code.NewEncoder().String(strings.Replace(clean, "UTF-8", name, 1))
			require.NoError(t, err)
			publish(c, files{"I.TEI": encoded})
			require.Equal(t, want, c.Get("/springs/contributors/code_1").Body, name)
			require.Empty(t, xmltest.Diff(tree, parse(t, as(c, asTEI, "/springs/issues/code_1").Has("cœur à barbe"))), name)
		}
	})
	run("a language is spelled as a tag", func(_ *testing.T, c client) {
		send(c, files{"i.xml": issue("tongue_1", "A", "a")}, "language", "pt_BR").Is(200)
		c.Get("/contents/"+content.NamedID(content.Issue, "tongue_1").String()+"@1.json").Field("language", "pt-BR")
	})
	run("a bad file refuses all, by name", func(_ *testing.T, c client) {
		good := issue("good_1", "A", "a")
		for cause, bad := range map[string]string{
			"line 3": good[:300], "must have 1 to 200": issue("a/b_1", "A", "a"), "is reserved": magazine("top"), "are both the issue": good,
			"has no <idno": strings.Replace(good, "bmtnid", "doi", 1), "in the namespace": strings.Replace(good, "tei-c", "other", 1),
		} {
			send(c, files{"good.xml": good, "worse.xml": bad}).Is(400).Has("worse.xml", cause)
		}
		send(c, files{"cut.xml": good[:300]}).Is(400).Has("recognized. cut.xml: line 3")
		send(c, files{"good.xml": good, "big.png": scan(101, 100)}).Is(413).Has("big.png: at 101 x 100", "--max-pixels").Lacks("big.png: big.png")
		send(c, files{"good.xml": good}, "language", "not a tag").Is(400).Has("the language must be a tag")
		c.Get("/springs/issues/good_1").Is(400)
	})
}

func addressesOf(id string) []string {
	return []string{
		"/springs/issues/" + id, "/springs/constituents/" + id, "/springs/contributors/" + id, "/springs/constituent/" + id + "/c1",
		"/springs/text/constituent/" + id + "/c1", "/iiif/manifest/" + id, "/iiif/3/manifest/" + id, "/iiif/" + id + "/canvas/1",
		"/iiif/" + id + "/search?q=secret", "/iiif/3/" + id + "/autocomplete?q=sec",
	}
}

// lists requires that every list names the issue by Cipher, or that none does.
func lists(c client, shown bool, caching string) {
	const id = "q_1921"
	for _, r := range []reply{
		c.Get("/springs/magazines/q"), c.Get("/springs/constituents/q"), c.Get("/springs/contributors/q"), c.Get("/iiif/collection/q"),
		as(c, asCSV, "/springs/contributors/q"), as(c, asTEI, "/springs/issues/q"),
		c.Get("/springs/contributions?byline=Cipher+Clear"), as(c, asTEI, "/springs/contributions?byline=Cipher+Clear"),
	} {
		if r.Is(200).Sends("Cache-Control", caching); shown {
			r.Has(id)
		} else {
			r.Lacks(id)
		}
	}
}

func TestWhoSeesWhat(t *testing.T) {
	t.Parallel()
	const private, public = "private, no-store", "max-age=60, public"
	s := servertest.Start(t)
	owner, patron, other := s.User("owner"), s.User("patron", "g:patrons"), s.Vetted("other")
	answers := func(c client, id string, status int, caching string) {
		for _, address := range addressesOf(id) {
			c.Get(address).Is(status).Sends("Cache-Control", caching)
		}
	}
	publish(s.Admin, files{"i.xml": issue("q_1920", "Clear", "open")})
	answers(s.Client, "q_1920", 200, public)
	s.Get("/springs/magazines/q").Is(400)
	s.Get("/iiif/manifest/q_1920").Lacks("within\":")
	publish(s.Admin, files{"m.xml": magazine("q")})
	s.Get("/iiif/manifest/q_1920").Field("within", s.URL+"/iiif/collection/q")

	secret := files{"i.xml": issue("q_1921", "Cipher", "secret")}
	pending := send(owner, secret, "access", "restricted").Field("state", "Waiting for moderation").Str("publication")
	s.Get("/springs/issues/q_1921").Is(400)
	source := "/resources/" + s.Admin.Follow("/contents/"+content.NamedID(content.Issue, "q_1921").String()+".json").Str("resources.0.id")
	require.Contains(t, s.Admin.Get(source).Has("secret").Header.Get("Content-Security-Policy"), "sandbox")
	s.Get(source).Is(404)
	lists(patron, false, public)
	s.Admin.Post("/moderations/"+pending, object{"is_accepted": true}).Is(202)
	answers(owner, "q_1921", 200, private)
	answers(patron, "q_1921", 200, private)
	answers(other, "q_1921", 403, private)
	lists(owner, true, private)
	lists(patron, true, private)
	lists(s.Client, false, public)
	s.Get("/springs/magazines").Field("magazine.endDate", "1920-01-01")
	patron.Get("/springs/magazines").Field("magazine.endDate", "1921-01-01").Sends("Cache-Control", private)
	send(other, secret).Field("state", "Failed/Error")

	whole := "/withdrawals/" + content.NamedID(content.Magazine, "q").String()
	s.Admin.Put(whole, object{"reason": "a dispute"}).Is(200)
	s.Get("/springs/issues/q").Is(410).Has("a dispute")
	s.Get("/iiif/collection/q").Is(410)
	s.Get("/springs/magazines").Field("@this", nil)
	s.Get("/iiif/manifest/q_1920").Is(200).Lacks("collection/q")
	s.Admin.Delete(whole, nil).Is(200)

	one := "/withdrawals/" + content.NamedID(content.Issue, "q_1921").String()
	s.Admin.Put(one, object{"reason": "libel"}).Is(200)
	answers(owner, "q_1921", 410, private)
	lists(owner, false, public)
	s.Admin.Put(one, object{"reason": "libel", "purge": true}).Is(200)
	s.Idle()
	owner.Get(source).Is(410)
	before := dump(t, s)
	require.Contains(t, before, "clear")
	require.NotContains(t, strings.ToLower(before), "cipher")
	require.NotContains(t, before, "secret")
	s.RequireRebuildable("periodicals")
	answers(owner, "q_1921", 410, private)
}

func dump(t *testing.T, s *servertest.Server) (all string) {
	db := s.DB()
	for _, table := range []string{"works", "editions", "constituents", "byline_words", "page_texts"} {
		var found []string
		require.NoError(t, db.Select(&found, `SELECT r::text FROM periodicals.`+table+` r ORDER BY 1`))
		all += strings.Join(found, "\n")
	}
	return all
}
