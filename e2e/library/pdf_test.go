package library_test

import (
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
	"pressmark/projections/archive"
)

const harvest = "/feeds/oai?verb=ListRecords&metadataPrefix=oai_dc"

func idOf(published reply) string { return path.Base(published.Is(200).Str("paths.0")) }

// requireFirstClass checks a title of admin's, and returns the address of its cover.
func requireFirstClass(t *testing.T, s *servertest.Server, id, title, word, page string) (cover string) {
	t.Helper()
	s.Idle()
	s.Get("/find?q="+word).Field("items.#.title", []string{title}).Field("items.0.url", s.URL+"/library/"+id+"/pages/"+page).Has(`"page":`+page, "mark")
	s.Get("/api/basic_search/" + word).Has(`"page":` + page)
	s.Browser().Follow("/library/"+id+"/pages/"+page+"?q="+word).Is(200).Has(word+"</mark>", "/pages/"+page+"/image")
	s.Follow("/library/"+id+"/pages/"+page+"/image").Is(200).Sends("Content-Type", "image/jpeg")
	s.Get("/bdr:MW-" + id).Is(200).Has(title)
	s.Get("/sitemap_index.xml").Has("sitemap-admin.xml")
	s.Get("/sitemap-admin.xml").Has("/library/" + id)
	s.Get(harvest).Has(title, "/library/"+id)
	s.Get("/feeds/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:here:" + id).Has(title)
	_, cover, _ = strings.Cut(s.Browser().Get("/library/"+id).Has("/records/bdr:MW-"+id).Body, `src="/iiif/image/2/`)
	cover = "/resources/" + cover[:40]
	s.Get(cover).Is(200).Sends("Content-Type", "image/jpeg")
	return cover
}

func TestAMonographIsAFirstClassTitle(t *testing.T) {
	servertest.Program(t, "pdftotext")
	file, err := os.ReadFile(corpus.Path(t, "manuscripts", "pite-saami.pdf"))
	require.NoError(t, err)
	s := start(t)
	id := idOf(s.Admin.Send("17.pdf", string(file)).Field("warnings.#", 1).Has("was read from page 6"))
	requireFirstClass(t, s, id, "A grammar of Pite Saami", "bishopric", "26")
	s.Get(harvest).Has("Joshua Wilbur", "9783944675473", "licenses/by/4.0")
	s.Admin.Send("17.pdf", string(file)).Field("mapping."+id, id+"@1")
	s.Browser().Follow("/library/" + id + "/pages/299").Is(404).Has("1 to 298")

	b := browsertest.Open(t, s.URL).Go("/search?q=bishopric").Shows("page 26").Press("A grammar of Pite Saami").Shows("bishopric").Accessible("pdf-page")
	require.Equal(t, 2000, browsertest.Eval[int](b, `document.querySelector(".scan img").naturalHeight`))
	b.Press("A grammar of Pite Saami").Fill("Search in this title", `"first extensive"`).Press("Find").Shows("Found on 2 pages", "Page 27").Accessible("pdf-title")
}

func TestAPDFThatWasStoredUnreadIsReadOnce(t *testing.T) {
	servertest.Program(t, "pdftotext")
	t.Parallel()
	data, database := t.TempDir(), pgtest.URL(t)
	withoutPoppler := servertest.Command(t, "serve", "--database", database)
	withoutPoppler.Env = append(withoutPoppler.Env, "PATH=")
	s := servertest.Launch(t, data, withoutPoppler)
	tides := epubtest.PDF("/Title (Tides & <Moons>) /Author (Ann Lee and Bo Li)", "Copyright 2020. Licensed under CC BY 4.0.", "A syzygy of planets")
	named := epubtest.PDF("/Title (draft three)", "An isthmus")
	id, other := idOf(s.Admin.Send("t.pdf", tides).Has("poppler-utils")), idOf(s.Admin.Send("n.pdf", named, "title", "Straits"))
	s.Admin.Send("damaged.pdf", pdf).Field("state", done)
	s.Stop()

	s = servertest.StartOn(t, data, database)
	s.Until("/find?q=syzygy", func(r reply) bool { return r.Str("total") == "1" })
	requireFirstClass(t, s, other, "Straits", "isthmus", "1")
	s.Get("/find?q=syzygy").Field("items.0.title", "Tides & <Moons>").Field("items.0.page", 2)
	s.Get(harvest).Has("<dc:creator>Bo Li<").Lacks("creativecommons", "damaged")
	s.Idle()
	unread, err := archive.Reader{DB: s.DB()}.UnreadPDFs(t.Context())
	require.NoError(t, err)
	require.Empty(t, unread, "the next start leaves the damaged one alone")
	s.Admin.Send("n.pdf", named, "title", "Straits").Field("mapping."+other, other+"@1")

	next := epubtest.PDF("/Title (draft three)", "Preface", "An isthmus")
	s.Admin.Send("n2.pdf", next, "replaces", other).Field("mapping."+other, other+"@2")
	requireFirstClass(t, s, other, "Straits", "isthmus", "2")
	s.Admin.Put("/withdrawals/"+other, object{"reason": "A mistake.", "version": "2"}).Is(200)
	cover := requireFirstClass(t, s, other, "Straits", "isthmus", "1")

	s.Admin.Put("/withdrawals/"+other, object{"reason": "A claim.", "purge": true}).Is(200)
	s.Idle()
	for _, gone := range []string{cover, "/library/" + other + "/pages/1", "/library/" + other + "@1/pages/1/image"} {
		s.Get(gone).Is(410)
	}
	s.Get(harvest).Lacks("Straits").Has(id)
	var holders int
	require.NoError(t, s.DB().Get(&holders, `SELECT count(*) FROM holdings.holdings WHERE work = $1`, other))
	require.Zero(t, holders, "its text and cover are erased too")
	_, stderr, err := servertest.Run(t, "verify", "--data", data, "--database", database)
	require.NoError(t, err, stderr)
}
