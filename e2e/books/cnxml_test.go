package books_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestARepositoryInCNXML(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, bo, files := s.Vetted("ada"), s.Vetted("bo"), epubtest.Repository()
	const tides, waves, moon, neap = epubtest.TidesID, epubtest.WavesID, epubtest.MoonID, epubtest.NeapID

	ada.Send("sea.zip", files.Zip()).Field("state", done).Field("books", []string{tides + "@1.1", waves + "@1.1"}).Field("warnings.#", 0)
	baked(s.Client, tides+"@1.1").Field("collated", true).Field("license.version", "3.0").Field("authors.0.fullname", "Ada King").Field("submitter.id", "ada")
	s.Get("/contents/"+tides+"@1.1:"+neap+".json").Has(`#moon`, "Figure")

	t.Run("its sources are found from its legacy ids", func(t *testing.T) {
		c := s.In(t)
		for name, path := range map[string]string{"collections/tides.collection.xml": "/content/col21/latest", "modules/m31/index.cnxml": "/content/m31/1.1"} {
			source := c.Follow(path).Str(`resources.#(filename%"*xml").id`)
			assert.Equal(t, files[name], c.Get("/resources/"+source).Is(200).Body)
		}
	})

	ada.Send("sea.zip", files.Zip()).Field("books", []string{tides + "@1.1", waves + "@1.1"})
	files["modules/m31/index.cnxml"] = strings.Replace(files["modules/m31/index.cnxml"], "turn", "rise", 1)
	ada.Send("sea.zip", files.Zip()).Field("mapping", object{
		moon: moon + "@2", neap: neap + "@1", epubtest.SwellsID: epubtest.SwellsID + "@1", tides: tides + "@1.2", waves: waves + "@1.2",
	})
	bo.Send("sea.zip", files.Zip()).Field("state", failed).Field("messages.#.code", []int{8, 8})

	// Another's book holds the published module, links to one that it lacks, and asks for a legacy id that is taken.
	reader := bo.Send("reader.zip", epubtest.Files{
		"collection.xml":  epubtest.Collection("Reader", `<md:content-id>col21</md:content-id>`, "m31", "m40"),
		"m31/index.cnxml": files["modules/m31/index.cnxml"],
		"m40/index.cnxml": epubtest.Module("More", "", `<para><link document="m32" target-id="p">Neaps</link></para>`),
	}.Zip()).Field("state", done).Has("another work here has its legacy id", "the book holds their page")
	pages := leaves(s.Get("/contents/"+reader.Str("books.0")).Field("legacy_id", "col10000"))
	assert.Equal(t, moon+"@2", pages[0])
	s.Get("/contents/"+pages[1]).Field("legacy_id", "m40").Has("/contents/" + neap + "#p")

	// The held page's licence goes on binding the book.
	files["collections/tides.collection.xml"] = strings.Replace(files["collections/tides.collection.xml"], "/by/", "/by-sa/", 1)
	ada.Send("sea.zip", files.Zip()).Field("state", done)
	theirs := epubtest.Files{"collection.xml": epubtest.Collection("Moon", "", "m31"), "m31/index.cnxml": files["modules/m31/index.cnxml"]}.Zip()
	bo.Send("moon.zip", theirs, "license", "CC BY 4.0", "recipe", "textbook").Field("messages.#.code", []int{21})
	shared := bo.Send("moon.zip", theirs, "license", "CC BY-SA 4.0", "recipe", "textbook").Field("state", done).Str("books.0")
	baked(bo, shared)
	bo.Do("PATCH", "/contents/"+bare(shared), object{"license": "CC BY 4.0"}).Field("messages.#.code", []int{21})
}

func TestATextbookInCNXML(t *testing.T) {
	t.Parallel()
	const book = "30189442-6998-4686-ac05-ed152b91b9de"
	source := corpusFile(t, "manuscripts", "statistics-cnxml.tar.gz")
	s := servertest.Start(t, "--roles", "api,projector")
	s.Admin.Send("statistics.tar.gz", source).Field("state", done).Field("books", []string{book + "@1.1"})
	tree := s.Follow("/content/col11562").Field("title", "Introductory Statistics").Field("tree.contents.#(contents)#|#", 13)
	var text strings.Builder
	for _, page := range leaves(tree) {
		text.WriteString(s.Get("/contents/" + page).Str("content"))
	}
	for mark, count := range map[string]int{
		"<body": 102, "<figure": 351, "<table": 459, `data-type="exercise"`: 1860, `data-type="solution"`: 930, "<math": 2042,
	} {
		assert.Equal(t, count, strings.Count(text.String(), mark), mark)
	}
}

func TestATextbookInCNXMLBakesAsItsEPUBDoes(t *testing.T) {
	t.Parallel()
	recipe, err := os.ReadFile(corpus.Recipe(t, "statistics.css"))
	require.NoError(t, err)
	var trees []reply
	for _, file := range [][]string{{"manuscripts", "statistics-cnxml.tar.gz"}, {"baking", "books", "statistics.epub"}} {
		s := servertest.Start(t)
		s.Admin.Put("/recipes/statistics", recipe)
		c := s.Vetted("OpenStaxCollege")
		book := c.AcceptAll(c.Send(file[len(file)-1], corpusFile(t, file...), "recipe", "statistics")).Field("state", done).Str("books.0")
		trees = append(trees, baked(s.Client, book).Field("collated", true))
		s.Kill() // its exports would take long
	}
	assert.Len(t, leaves(trees[0]), 102+98)
	assert.Contains(t, leaves(trees[0]), "835ad3a9-66fe-5dd5-a5a2-6dbba4f340e2@1.1")
	assert.JSONEq(t, trees[1].At("tree").Raw, trees[0].At("tree").Raw)
}

func TestCheckReadsAFolderWithNoServer(t *testing.T) {
	t.Parallel()
	folder, files := t.TempDir(), epubtest.Repository()
	check := func(args ...string) (string, string, error) {
		for name, text := range files {
			require.NoError(t, os.MkdirAll(filepath.Join(folder, filepath.Dir(name)), 0o700))
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		}
		return servertest.Run(t, append([]string{"check", folder}, args...)...)
	}
	files["media/spare.png"] = picture
	out, _, err := check()
	require.NoError(t, err)
	for _, want := range []string{"book: Waves\n", "Authors:  Ada King\n", "\n      Swells  (m33)\n", "warning: media/spare.png: no page refers"} {
		assert.Contains(t, out, want)
	}
	out, _, err = check("--json")
	require.NoError(t, err)
	assert.JSONEq(t, `[["Tides","Waves"],[2,2],1,0]`, gjson.Get(out, `[works.#.title,works.#.pages,warnings.#,faults.#]`).Raw)

	_, complaint, err := check("--license", "mine")
	require.Error(t, err)
	assert.Contains(t, complaint, "would be refused")

	files["modules/m33/index.cnxml"] = "<document>"
	out, complaint, err = check("--json")
	require.Error(t, err)
	assert.Contains(t, complaint, "modules/m33/index.cnxml: line 1")
	assert.Contains(t, gjson.Get(out, "faults.0.cause").String(), "modules/m33/index.cnxml: line 1")
}
