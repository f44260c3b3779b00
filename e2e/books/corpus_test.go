package books_test

import (
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

func TestRealOrdinaryBooks(t *testing.T) {
	t.Parallel()
	corpus.Path(t)
	s := servertest.Start(t, "--roles", "api,projector")
	for _, book := range []struct {
		file, title, word string
		pages, found      int
	}{
		{"alice-epub2", "Alice's Adventures in Wonderland / Illustrated by Arthur Rackham. With a Proem by Austin Dobson", "Canterbury", 14, 5},
		{"childrens-literature", "Children's Literature", "Daffydowndilly", 3, 3},
		{"linear-algebra-mathml", "A First Course in Linear Algebra", "echelonize", 94, 48},
		{"regime-arabic-rtl", "Le Vrai Régime anti-cancer", "الأفلاتوكسين", 3, 3},
		{"kusamakura-japanese", "草枕", "スウィンバーン", 16, 9},
		{"voyage-of-life-images", "Thomas Cole - The Voyage of Life", "shimmering", 10, 4},
		{"moby-dick", "Moby Dick", "Caramba", 145, 49},
	} {
		t.Run(book.file, func(t *testing.T) {
			c := s.Admin.In(t)
			epub := corpusFile(t, "books", book.file+".epub")
			id := c.Submit(epub).Is(200).Field("state", done).Str("books.0")
			pages := leaves(c.Get("/contents/"+id).Field("title", book.title))
			require.Len(t, pages, book.pages)
			page, query := pages[book.found-1], "?q="+url.QueryEscape(book.word)
			c.Get("/search/"+id+query).Field("results.items.0.id", page)
			c.Get("/search"+query).Field("results.items.0.id", id).Field("results.items.1.id", page)
			c.Browser().Get("/contents/" + id + ":" + page).Is(200)
			c.Submit(epub).Field("books", []string{id})
		})
	}
}

func TestRealBooksInTheCNXFormat(t *testing.T) {
	t.Parallel()
	corpus.Path(t)
	s := servertest.Start(t)
	for _, name := range strings.Fields("charrose frahablar impicky marknewlyn ream rings sarblyth butcher happy Connexions") {
		s.Admin.Post("/users", object{"username": name}).Is(201)
	}
	trusted := s.Key("", "g:trusted-publishers")
	send := func(name string) reply { return trusted.Submit(corpusFile(t, "books", "cnx-"+name+".epub")) }
	reserve := func(user string, ids ...string) {
		for _, id := range ids {
			trusted.Post("/contents/"+id+"/permissions", []object{{"uid": user, "permission": "publish"}}).Is(202)
		}
	}

	first := send("new-book").Field("state", toAccept).Field("waiting_for.#", 7).Field("mapping.@keys.#", 2)
	trusted.AcceptAll(first).Field("state", toReview)
	s.Admin.Post("/moderations/1", object{"is_accepted": true}).Is(202)
	book := s.Get("/contents/"+first.Str("books.0")).Field("title", "Book of Infinity").Field("submitlog", "públishing this book").
		Field("tree.contents.0.contents.0.contents.0.title", "Document One")
	s.Get("/contents/"+leaves(book)[0]).Field("title", "Document One of Infinity").Has("cake", "/resources/8d539366a39af1715bdf4154d0907d4a5360ba29")

	const fixedBook, fixedPage = "d5dbbd8e-d137-4f89-9d0a-3ac8db53d8ee", "11e2e631-73b5-44da-acae-e97defd9673b"
	reserve("rings", fixedBook, fixedPage)
	send("fixed-ids").Field("messages.#.code", []int{8, 8})
	reserve("ream", fixedBook, fixedPage)
	trusted.AcceptAll(send("fixed-ids")).Field("state", done).Field("mapping", object{fixedBook: fixedBook + "@1.1", fixedPage: fixedPage + "@1"})
	send("fixed-ids").Field("state", done).Field("mapping", object{fixedBook: fixedBook + "@2.1", fixedPage: fixedPage + "@2"})

	spam := trusted.AcceptAll(send("spam")).Field("state", toReview).Str("publication")
	s.Admin.Post("/moderations/"+spam, object{"is_accepted": false}).Is(202)
	s.Get("/publications/"+spam).Field("state", "Rejected")

	const a, b, p2 = "a6c1e0f4-58b2-4d73-9e0a-41b7d38c2f0a", "b7d49e25-1a6c-4f08-83b5-c9e2506fa10b", "2b8e41d7-93a5-4c60-b7f2-0e6d1a4c8302"
	reserve("ream", a, b, p2, "1f0c6a52-7d3e-4b19-8a41-5c2e9d70b601", "3d57f9a0-c214-4e8b-96d3-7ab05f1e2403", "4a92b3c8-60ef-47d5-a18c-e3f4762d9504")
	send("shared-2-book-b").Field("messages.#.code", []int{12, 21, 21})
	trusted.AcceptAll(send("shared-1-book-a")).Field("state", done).Field("mapping.@keys.#", 5)
	trusted.AcceptAll(send("shared-2-book-b")).Field("state", done).Field("mapping", object{b: b + "@1.1"})
	send("shared-3-loose-page").Field("state", done).Field("mapping", object{p2: p2 + "@2"})
	for _, id := range []string{a, b} {
		require.Contains(t, leaves(s.Follow("/contents/"+id).Field("version", "1.2")), p2+"@2")
		require.Contains(t, leaves(s.Get("/contents/"+id+"@1.1")), p2+"@1")
	}
	s.Get("/search?q=marzipan+type:page").Field("results.items.#.id", []string{p2 + "@2"})

	send("refused-licence-role").Field("state", failed).Field("messages.#.code", []int{11, 10})
	send("refused-subject").Field("messages.#.code", []int{12, 12}).Field("messages.0.value", []string{"Science and Mathematics"})
	send("refused-loose-pages").Field("messages.#.code", []int{11, 11})
	require.Contains(t, send("refused-foreign-roles").Field("state", failed).Strs("messages.#.code"), "11")
	send("refused-missing-opf").Is(400).Has("Format not recognized.")
	send("refused-no-package").Is(400)
	s.RequireRebuildable()
}

const statisticsID = "30189442-6998-4686-ac05-ed152b91b9de"

// submitStatistics takes the book as far as a moderator's decision, with
// OpenStax's recipe registered if one is given.
func submitStatistics(t testing.TB, s *servertest.Server, recipe string, fields ...string) {
	if recipe != "" {
		source, err := os.ReadFile(recipe)
		require.NoError(t, err)
		s.Admin.Put("/recipes/statistics", source).Is(200)
	}
	author := s.User("OpenStaxCollege")
	submitted := author.Submit(corpusFile(t, "baking", "books", "statistics.epub"), fields...).Is(200).Field("state", toAccept).Field("mapping.@keys.#", 103)
	author.AcceptAll(submitted).Field("state", toReview)
	s.Admin.Get("/feeds/moderations.rss").Has("Publication #1", "Introductory Statistics")
}

func TestTheStatisticsBook(t *testing.T) {
	t.Parallel()
	corpus.Path(t)
	approve := func(s *servertest.Server) reply {
		s.Admin.Post("/moderations/1", object{"is_accepted": true}).Is(202)
		book := baked(s.Client, statisticsID+"@1.1").Field("state", "current").Field("collated", true)
		hit := s.Until("/search/"+short(statisticsID)+"?q=hypergeometric", func(r reply) bool { return r.At("results.total").Int() > 0 }).Str("results.items.0.id")
		s.Follow("/contents/" + short(statisticsID) + ":" + short(bare(hit))).Is(200).Has("ypergeometric")
		return book
	}
	t.Run("with the built-in recipe", func(t *testing.T) {
		s := servertest.Start(t)
		submitStatistics(t, s, "", "recipe", "textbook")
		require.Greater(t, len(leaves(approve(s))), 102+2*13)
	})
	t.Run("with OpenStax's recipe", func(t *testing.T) {
		recipe := corpus.Recipe(t, "statistics.css")
		s := servertest.Start(t)
		submitStatistics(t, s, recipe)
		pages := leaves(approve(s))
		require.Len(t, pages, 102+98)
		require.Equal(t, "835ad3a9-66fe-5dd5-a5a2-6dbba4f340e2@1.1", pages[len(pages)-1])
		s.Follow("/contents/"+short(statisticsID)+":g1rTqWb-").Field("title", "Index")
	})
}
