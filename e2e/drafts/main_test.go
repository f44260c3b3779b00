// Package drafts_test writes, corrects and adapts books on the built binary, through the API and in Chromium.
package drafts_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type (
	object = servertest.Object
	client = servertest.Client
	reply  = servertest.Reply
	tab    = browsertest.Tab
)

const (
	done       = "Done/Success"
	statistics = "30189442-6998-4686-ac05-ed152b91b9de"
	ccBy       = "http://creativecommons.org/licenses/by/4.0/"
)

// draft is a book's draft, as one person reaches it through the API.
type draft struct {
	client
	id string
}

func (d draft) path() string { return "/drafts/" + d.id }

func (d draft) read() reply { return d.Get(d.path()).Is(200) }

func begin(c client, fields object) draft {
	return draft{c, c.Post("/drafts", fields).Is(201).Str("id")}
}

func (d draft) arrange(change object) reply {
	change["revision"] = d.read().Str("revision")
	return d.Post(d.path()+"/contents", change)
}

func (d draft) describe(fields object) reply {
	fields["revision"] = d.read().Str("revision")
	return d.Do("PATCH", d.path(), fields)
}

// page is the address of the first page with a title.
func (d draft) page(title string) string {
	for _, entry := range d.read().At(`[contents,contents.#.contents,contents.#.contents.#.contents].@flatten:{"deep":true}`).Array() {
		if entry.Get("title").Str == title && entry.Get("page").Exists() {
			return d.path() + "/pages/" + entry.Get("page").Str
		}
	}
	return "no page is called " + title
}

func (d draft) key(title string) string { return strings.TrimPrefix(d.page(title), d.path()+"/pages/") }

func (d draft) replace(title, old, replacement string) reply {
	page := d.Get(d.page(title)).Is(200).Has(old)
	return d.Put(d.page(title), object{"body": strings.Replace(page.Str("body"), old, replacement, 1), "revision": page.Str("revision")})
}

func (d draft) publish() reply { return d.Post(d.path()+"/publish", object{"message": "Edited."}) }

// served waits for a version of the book, and gives the text of its page with a title.
func served(c client, book, version, title string) reply {
	tree := c.Until("/contents/"+book+".json", func(r reply) bool { return r.Status == 200 && r.Str("version") == version })
	for _, page := range tree.At(`[tree.contents,tree.contents.#.contents].@flatten:{"deep":true}`).Array() {
		if strings.Contains(page.Get("title").Str, title) && !page.Get("contents").Exists() {
			return c.Follow("/contents/" + book + "@" + version + ":" + page.Get("id").Str + ".json").Is(200)
		}
	}
	return tree.Has("a page called " + title)
}

func tides(rights string) epubtest.Ordinary {
	return epubtest.Ordinary{Identifier: "urn:example:tides " + rights, Title: "Tides", Creators: []string{"Ada King"}, Rights: rights,
		Files: epubtest.Files{"moon.png": epubtest.PNG(1)},
		Spine: []epubtest.Item{
			{Title: "Neaps", Body: `<h1>Neaps</h1><p>A neap is week.</p><p id="twice">It comes <em>twice a</em> month.</p><p><img src="../moon.png" alt="The moon"/></p>`},
			{Title: "Springs", Body: `<h1>Springs</h1><p>A spring is strong. <a href="1.xhtml#twice">Neaps</a> are not.</p>`},
			{Title: "Ebb", Body: `<h1>Ebb</h1><p>The sea goes out.</p>`},
		}}
}

// bookOf is the id of the book that a publication has published.
func bookOf(published reply) string {
	for id, version := range published.Is(200).Field("state", done).At("mapping").Map() {
		if strings.Contains(version.Str, ".") {
			return id
		}
	}
	return ""
}

func corpusFile(t testing.TB, elem ...string) []byte {
	data, err := os.ReadFile(corpus.Path(t, elem...))
	require.NoError(t, err)
	return data
}

func publishStatistics(t testing.TB, s *servertest.Server) draft {
	author := s.Vetted("OpenStaxCollege")
	author.AcceptAll(author.Submit(corpusFile(t, "baking", "books", "statistics.epub"), "recipe", "textbook")).Field("state", done)
	return draft{author, statistics}
}

// visit logs in, and goes on to a page.
func visit(b *tab, user, path string) *tab {
	return b.Go("/login?next="+path).Fill("Username", user).Fill("Password", servertest.PasswordOf(user)).Press("Log in with password")
}
