package books_test

import (
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/domain/ident"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func stamping(word string) string { return `p::after { content: " ` + word + `"; }` }

// runaway doubles the book in each pass.
func runaway() (recipe string) {
	for pass := range 40 {
		n := string(rune('0'+pass/10)) + string(rune('0'+pass%10))
		recipe += `p:pass(1` + n + `) { copy-to: b; } body:pass(1` + n + `)::after { content: pending(b); }` + "\n"
	}
	return recipe
}

func TestRecipesBakeRebakeAndFallBack(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--max-bake-nodes", "20000")
	ada := s.Vetted("ada")
	ada.Put("/recipes/house", stamping("first")).Is(403)
	s.Admin.Put("/recipes/house", "\np:not( {").Is(400).Has("house", "2")
	s.Get("/recipes/house").Is(404)
	s.Admin.Put("/recipes/house", stamping("first")+" p { colour: red; }").Is(200).Field("warnings.#", 1)
	s.Get("/recipes/house").Is(200).Sends("Content-Type", "text/css; charset=utf-8").Has(stamping("first"))
	s.Get("/recipes").Field("@this", []string{"house", "textbook"})

	book := tides("ada")
	book.PrintStyle, book.BookFiles = "house", epubtest.Files{"ruleset.css": stamping("own")}
	publish(ada, book.Bytes())
	page := "/contents/" + bookID + "@1.1:" + page2
	baked(ada, bookID+"@1.1").Field("stateid", 1).Field("collated", true).Field("bake.recipe", "house").Has("colour")
	first := s.Get(page).Is(200).Has("first").Sends("Cache-Control", "max-age=60, public")
	s.Get(page+".html?as_collated=false").Is(302).Sends("Location", s.URL+"/contents/"+page2+"@1.html?as_collated=false")

	s.Admin.Put("/recipes/house", stamping("second")).Field("rebaking", []any{})
	s.Get(page).Has("first")
	s.Admin.Put("/recipes/house?rebake=true", stamping("second")).Field("rebaking", []string{bookID + "@1.1"})
	s.Until(page, func(r reply) bool { return r.Is(200).Header.Get("ETag") != first.Header.Get("ETag") }).Has("second")
	s.Get("/search/"+bookID+"@1.1?q=second").Field("results.total", 3)

	s.Admin.Put("/recipes/house?rebake=true", runaway()).Is(200)
	baked(ada, bookID+"@1.1").Field("stateid", 8).Has("20000")
	s.Get(page).Has("second")
	s.Get("/extras/"+bookID+"@1.1").Field("state", "fallback").Field("isLatest", true).Has("20000")

	publish(ada, loose("ada", epubtest.Page(page2, "Neap tides", "<p>revised</p>")))
	baked(ada, bookID+"@1.2").Field("state", "fallback")
	s.Follow("/contents/"+bookID+":"+page2).Field("version", "2").Has("revised", "second")

	at := "/contents/" + bookID
	s.Post(at+"@1.2/collate-content", nil).Is(403)
	ada.Post(at+"/collate-content", nil).Is(400).Has("must specify the version")
	ada.Post("/contents/"+page1+"@1/collate-content", nil).Is(400).Has(page1 + "@1 is not a book")
	ada.Post("/contents/"+short(bookID)+"@1.2/collate-content", nil).Is(404)
	s.Admin.Put("/recipes/house", stamping("third")).Is(200)
	require.Equal(t, "null", ada.Post(at+"@1.2/baked", nil).Is(200).Body)
	baked(ada, bookID+"@1.2").Field("state", "current").Field("bake.error", nil)
	s.Get(at + "@1.2:" + page2).Has("third")
	s.RequireRebuildable()
}

func TestABookThatFailsToBakeIsNotLatest(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada := s.Vetted("ada")
	book := tides("ada")
	publish(ada, book.Bytes())
	book.BookFiles = epubtest.Files{"ruleset.css": "\n\n#auto_" + page1 + "_why:deferred { move-to: b; content: pending(b); }"}
	publish(ada, book.Bytes())

	errored := baked(ada, bookID+"@2.1").Field("stateid", 7).Field("collated", false).Sends("Cache-Control", "no-cache, no-store, must-revalidate")
	for _, part := range []string{"ruleset.css", "3", "Preface", "why"} {
		require.Contains(t, errored.Str("bake.error"), part)
	}
	s.Get("/contents/"+bookID).Sends("Location", s.URL+"/contents/"+bookID+"@1.1")
	s.Get("/contents/"+bookID+":"+page1).Sends("Location", s.URL+"/contents/"+bookID+"@1.1:"+page1)
	s.Get("/content/col10000").Sends("Location", s.URL+"/contents/"+bookID+"@1.1")
	s.Follow("/extras/"+bookID).Field("latestVersion", "1.1").Field("headVersion", "2.1")
	publish(ada, tides("ada").Bytes()).Field("mapping."+bookID, bookID+"@3.1")
}

func TestCompositePages(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	publish(s.Vetted("ada"), tides("ada").Bytes(), "recipe", "textbook")
	book := bookID + "@1.1"
	index := ident.Child(uuid.MustParse(bookID), "index").String()
	pages := leaves(baked(s.Client, book).Field("tree.contents.1.contents.0.slug", "1-1-neap-tides"))
	require.Contains(t, pages, index+"@1.1")

	s.Follow("/contents/"+short(bookID)+":"+short(index)).Field("mediaType", "application/vnd.org.cnx.composite-module").
		Field("id", index).Field("version", "1.1").Field("title", "Index").Has("syzygial", "/contents/"+page3)
	s.Get("/contents/" + index + "@1.1").Is(404)
	s.Get("/contents/" + book + ":" + index + "?as_collated=false").Is(404)
	s.Get("/contents/"+book+"?as_collated=no").Field("collated", false).Lacks(index)
	s.Get("/extras/"+book+":"+short(index)).Is(200).Field("books.0.ident_hash", book)
	require.Contains(t, s.Get("/search/"+book+"?q=syzygial").Strs("results.items.#.id"), index+"@1.1")
	s.Browser().Get("/contents/" + book + ":" + index).Is(200).Has(`href="/contents/` + book + ":" + page3 + "@1/")
	s.Browser().Get("/contents/" + book + ":2").Is(200).Has("A neap is weak")
	s.Browser().Get("/contents/" + book + "?q=neap").Is(200).Has("q-match")
}
