package export_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/export"
)

// anthology is cy's book of a page of their own, one of Zoë's, and one that they derived from hers.
func anthology(t *testing.T) (*intaketest.Archive, export.Source, content.Published) {
	archive, poems := publish(t, epubtest.Ordinary{
		Title: "Poems", Creators: []string{"Zoë <King>"}, Rights: "CC BY-NC 3.0", Spine: []epubtest.Item{{Title: "Neap", Body: "<p>A weak tide.</p>"}},
	}.Bytes())
	neap := archive.Head(poems.Contents[0].UUID)
	archive.Claimed[neap.UUID] = intake.Claim{Kind: content.Page}
	const license = "http://creativecommons.org/licenses/by-nc-sa/4.0/"
	preface, retold := epubtest.Page("", "Preface", "<p>Mine.</p>"), epubtest.Page("", "Retold", "<p>A feeble tide.</p>")
	preface.License, retold.License, retold.DerivedFrom = license, license, neap.Ident().String()
	return archive, publishIn(t, archive, epubtest.CNX{
		Publisher: "cy", Metadata: epubtest.Metadata{Title: "Anthology", License: license},
		Contents: []epubtest.Node{preface, epubtest.Pointer(neap.Ident().String(), "Low water"), retold},
	}.Bytes()), neap
}

func assertHas(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		assert.Contains(t, text, want)
	}
}

func TestEachPageIsCredited(t *testing.T) {
	t.Parallel()
	archive, source, neap := anthology(t)
	address, license := "https://example.org/contents/"+neap.Ident().String(), "http://creativecommons.org/licenses/by-nc/3.0/"
	credit := []string{"Zoë &lt;King>", "Attribution-NonCommercial License 3.0", ">" + license + "<", ">" + address + "<"}
	file := written(t, export.EPUB, archive, source)
	epub, zip := unzipped(t, file), unzipped(t, written(t, export.Zip, archive, source))
	page := func(i int) string { return epub["EPUB/text/"+source.Contents[i].UUID.String()+".xhtml"] }
	for _, text := range []string{page(1), epub["EPUB/pressmark-credits.xhtml"], zip["pages/0002.html"], zip["index.html"]} {
		assertHas(t, text, credit...)
	}
	assertHas(t, page(2), "Derived from", address)
	assert.NotContains(t, page(0), "Licence")
	refines := `refines="#page-` + neap.UUID.String() + `" property="dcterms:`
	assertHas(t, epub["EPUB/package.opf"], refines+`creator">Zoë`, refines+`license">`+license, refines+`source">`+address, `isBasedOn">`+address)
	assert.NotContains(t, epub["EPUB/package.opf"], "dc:publisher")
	assertHas(t, zip["pages/0002.html"], `name="dcterms.license" content="`+license)
	assertHas(t, zip["pages/0001.html"], `name="author" content="cy"`)

	t.Run("when it is uploaded again", func(t *testing.T) {
		assertSameBook(t, archive, source)
		s, err := archive.Read(t.Context(), file, intake.Options{})
		require.NoError(t, err)
		require.Empty(t, s.Problems)
		copied := s.Works[1].Metadata
		assert.Equal(t, neap.Metadata.Credits[content.Author], copied.Credits[content.Author])
		assert.Equal(t, neap.Metadata.License, copied.License)
		assert.Equal(t, neap.Ident(), copied.Parent.Ident)
		assert.Equal(t, neap.Ident(), s.Works[2].Metadata.Parent.Ident)
	})
	t.Run("in a valid EPUB", func(t *testing.T) { epubcheck(t, file) })
	t.Run("in the PDF", func(t *testing.T) {
		pdf := saved(t, "b.pdf", printed(t, archive, source))
		text, err := exec.Command("pdftotext", pdf, "-").Output()
		require.NoError(t, err)
		assert.Equal(t, 4, strings.Count(strings.Join(strings.Fields(string(text)), " "), "Zoë <King>"), "in the imprint and on the page, for two pages")
		info, err := exec.Command("pdfinfo", "-custom", pdf).CombinedOutput()
		require.NoError(t, err)
		assertHas(t, string(info), "Anthology", "cy; Zoë <King>", "Some pages have other terms", source.Work.Ident().String())
		assert.NotContains(t, string(info), "Error")
	})
}

func TestAnEditionIsReadBackFromItsExport(t *testing.T) {
	t.Parallel()
	archive, source := publish(t, epubtest.Ordinary{
		Title: "Tides", Rights: "CC BY 4.0", Spine: []epubtest.Item{{Title: "One", Body: "<p>Neap.</p>"}},
		Metadata: `<dc:creator id="a">Ada King</dc:creator><meta refines="#a" property="dcterms:identifier">https://orcid.org/0000-0002-1825-0097</meta>
			<dc:publisher>Sea &amp; Sons</dc:publisher><dc:date>2018-03</dc:date><dc:identifier>doi:10.1000/182</dc:identifier>
			<dc:identifier>978-0-306-40615-7</dc:identifier><meta name="calibre:series" content="Waters"/><meta name="calibre:series_index" content="3"/>`,
	}.Bytes())
	assertSameBook(t, archive, source)
	file := written(t, export.EPUB, archive, source)
	for _, text := range []string{unzipped(t, file)["EPUB/pressmark-credits.xhtml"], unzipped(t, written(t, export.Zip, archive, source))["index.html"]} {
		assertHas(t, text, "Published by <bdi>Sea &amp; Sons", "March 2018", "Waters, no. 3", "9780306406157", "https://doi.org/10.1000/182",
			"https://orcid.org/0000-0002-1825-0097", "hold for every page")
		assert.NotContains(t, text, ">ada<")
	}
	epubcheck(t, file)
}
