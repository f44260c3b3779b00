package search_test

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	versioning "pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/ident"
	"pressmark/internal/testkit/corpus"
)

func pageIDs(s *site, book content.Published, query string, more ...string) (ids []string) {
	s.Helper()
	for _, item := range s.inBook(book.Ident().String(), query, more...).Items {
		ids = append(ids, item.ID)
	}
	return ids
}

func TestInABook(t *testing.T) {
	s := newSite(t)
	one, two := s.page("Preface", `<p>The tide turns &amp; ebbs.</p>`), s.page("Tides", `<p>tide, tides, TIDE and the moon</p>`)
	three := s.page("Afterword", `<p>One tide.</p>`)
	book := s.book("book", one, two, three, one)
	s.publish(one, two, three, book, s.page("outside", `<p>tide</p>`))
	id := func(p content.Published) string { return p.Ident().String() }
	check := func() {
		require.JSONEq(t, `{"results":{"query":{"id":"`+id(book)+`","search_term":"the tide"},"total":3,"items":[
			{"id":"`+id(two)+`","rank":"0.3","matches":"3","title":"<span class=\"q-match\">Tides</span>",
				"snippet":"<span class=\"q-match\">tide</span>, <span class=\"q-match\">tides</span>, <span class=\"q-match\">TIDE</span> and the moon"},
			{"id":"`+id(one)+`","rank":"0.1","matches":"1","title":"Preface","snippet":"The <span class=\"q-match\">tide</span> turns &amp; ebbs."},
			{"id":"`+id(three)+`","rank":"0.1","matches":"1","title":"Afterword","snippet":"One <span class=\"q-match\">tide</span>."}]}}`,
			s.get(address("/search/"+id(book), "the tide"), "").body)
		require.Empty(t, pageIDs(s, book, "moon ebb"))
		require.Empty(t, pageIDs(s, book, ""))
		require.Equal(t, []string{id(one), id(two)}, pageIDs(s, book, "moon ebb", "query_type=or"))
		require.Equal(t, []string{id(three)}, pageIDs(s, book, "afterword tide"))
	}
	check()
	s.DB.MustExec(`DELETE FROM search.texts`) // as when the index lags behind the archive
	check()

	moved := s.get("/search/"+ident.Short(book.UUID)+"?q=tide", "")
	require.Equal(t, http.StatusFound, moved.status)
	require.Equal(t, s.server.URL+"/search/"+id(book)+"?q=tide", moved.header.Get("Location"))
	require.Equal(t, http.StatusMovedPermanently, s.get("/search/"+book.Ident().Short()+"?q=tide", "").status)
	for _, unknown := range []string{id(one), uuid.NewString(), "junk", book.UUID.String() + "@9.9", id(book) + ":junk"} {
		require.Equal(t, http.StatusNotFound, s.get("/search/"+unknown+"?q=tide", "").status, unknown)
	}
}

func TestTheWordAsTypedOutranksItsStem(t *testing.T) {
	s := newSite(t)
	near := s.page("near", strings.Repeat(`<p>echelon form</p>`, 40))
	exact := s.page("exact", strings.Repeat(`<p>an echelon, and many more words after it</p>`, 20)+`<p>now echelonize it</p>`)
	book := s.book("book", near, exact)
	s.publish(near, exact, book)
	require.Equal(t, []string{"book", "exact", "near"}, titles(s.search("echelonize")))
	require.Contains(t, *s.search("echelonize").Results.Items[0].BodySnippet, "<b>echelonize</b>")
	require.Equal(t, []string{exact.Ident().String(), near.Ident().String()}, pageIDs(s, book, "echelonize"))
	require.Equal(t, []string{near.Ident().String(), exact.Ident().String()}, pageIDs(s, book, "echelon"))
}

func TestBakedTextIsSearched(t *testing.T) {
	s := newSite(t)
	page := s.page("Waves", `<p>crest trough</p>`)
	book := s.book("book", page)
	s.publish(page, book)
	terms := content.Node{Kind: content.Composite, UUID: uuid.New(), Version: book.Version, Title: `<span class="os-text">Key Terms</span>`}
	bake := func(glossary string) {
		s.record(versioning.BookBaked{Book: book.Ident(), Bake: s.manifest(content.Bake{
			Contents: []content.Node{book.Contents[0], terms},
			Pages:    []content.BakedPage{{Ident: page.Ident(), Body: s.body(`<p>crest</p>`)}, {Ident: terms.Ident(), Composite: true, Body: s.body(glossary)}},
		})})
	}
	bake(`<p>trough</p>`)
	require.Equal(t, []string{terms.UUID.String() + "@1.1"}, pageIDs(s, book, "trough"))
	require.Equal(t, `<span class="os-text">Key <span class="q-match">Terms</span></span>`, s.inBook(book.Ident().String(), "term").Items[0].Title)
	bake(`<p>swell</p>`)
	require.Empty(t, pageIDs(s, book, "trough"))
	require.Len(t, pageIDs(s, book, "swell crest", "query_type=OR"), 2)
	s.requireRebuildsTheSame()
}

func TestInAPage(t *testing.T) {
	s := newSite(t)
	const formula = `<math xmlns="http://www.w3.org/1998/Math/MathML"><mi>laser</mi></math>`
	page, other := s.page("Lasers", `<p>laser `+formula+`</p>`), s.page("other", `<p>laser</p>`)
	book := s.book("book", page)
	s.publish(page, other, book)
	sent := ident.Short(page.UUID) + "@7"
	found := s.inBook(book.Ident().String()+":"+sent, "laser")
	require.Equal(t, book.Ident().String(), found.Query.CollectionID)
	require.Equal(t, 1, found.Total)
	require.Equal(t, sent, found.Items[0].ID)
	require.Equal(t, `<span class="q-match">Lasers</span>`, found.Items[0].Title)
	require.Contains(t, found.Items[0].HTML, `<title>laser</title></head><body><p><mtext class="q-match">laser</mtext> `+formula+`</p>`)
	require.Empty(t, s.inBook(book.Ident().String()+":"+sent, "maser").Items)
	require.Empty(t, s.inBook(book.Ident().String()+":"+other.UUID.String(), "laser").Items)
}

// read turns a file of the corpus into its pages and, last, its book.
func (s *site) read(path ...string) []content.Published {
	s.Helper()
	file, err := os.Open(corpus.Path(s, path...))
	require.NoError(s, err)
	defer file.Close()
	info, err := file.Stat()
	require.NoError(s, err)
	submission, err := intake.Local(s.Context(), file, info.Size(), info.Name(), s.blobs)
	require.NoError(s, err)
	return versioning.Preview(submission.Works)
}

func TestRareWordsOfRealBooks(t *testing.T) {
	corpus.Path(t)
	s := newSite(t)
	for _, c := range []struct {
		file, word string
		spine      int
	}{
		{"alice-epub2", "Canterbury", 5}, {"childrens-literature", "Daffydowndilly", 3}, {"linear-algebra-mathml", "echelonize", 48},
		{"regime-arabic-rtl", "الأفلاتوكسين", 3}, {"kusamakura-japanese", "スウィンバーン", 9},
		{"voyage-of-life-images", "shimmering", 4}, {"moby-dick", "Caramba", 49},
	} {
		versions := s.read("books", c.file+".epub")
		s.publish(versions...)
		book := versions[len(versions)-1]
		var spine []string
		for page := range content.Leaves(book.Contents) {
			spine = append(spine, page.Ident().String())
		}
		page := spine[c.spine-1]
		require.Equal(t, page, pageIDs(s, book, c.word)[0], c.word)
		require.Contains(t, s.inBook(book.Ident().String()+":"+page, c.word).Items[0].HTML, `<mtext class="q-match">`+c.word+`</mtext>`)
		items := s.search(c.word).Results.Items
		require.Equal(t, []string{book.Ident().String(), page}, []string{items[0].ID.String(), items[1].ID.String()})
		require.Contains(t, *items[1].BodySnippet, "<b>"+c.word+"</b>")
	}
}
