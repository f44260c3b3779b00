package export_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/export"
)

// narrated has one overlay for both of its pages.
func narrated() epubtest.Files {
	const opf = "OEBPS/content.opf"
	files := epubtest.Ordinary{
		Metadata: `<meta property="rendition:spread">portrait</meta><meta property="media:active-class">now</meta><meta property="media:narrator">Zoë</meta>`,
		Spine:    []epubtest.Item{{Title: "One", Body: `<section id="s"><p id="a">First</p><span id="p1"/></section>`}, {Title: "Two", Body: `<p id="b">Second</p>`}},
	}.Unpacked().
		Replace(opf, `id="page1"`, `id="page1" media-overlay="o"`).Replace(opf, `id="page2"`, `id="page2" media-overlay="o"`).
		Replace(opf, `idref="page1"`, `idref="page1" properties="page-spread-left page-spread-right x:odd"`).Replace(opf, `idref="page2"`, `idref="page2" linear="no"`).
		Replace(opf, "</manifest>", `<item id="o" href="o.smil" media-type="application/smil+xml"/><item id="mp3" href="a.mp3" media-type="audio/mpeg"/></manifest>`).
		Replace(opf, "</spine>", `</spine><guide><reference type="text" title="Start" href="text/1.xhtml"/></guide><collection role="index"/>`).
		Replace("OEBPS/nav.xhtml", "</body>", `<nav epub:type="loi"/><nav epub:type="page-list"><ol>`+
			`<li><a href="text/2.xhtml">2</a></li><li><a href="text/1.xhtml#p1">i</a></li><li><a href="gone.xhtml">3</a></li></ol></nav></body>`)
	files["OEBPS/a.mp3"] = "\xFF\xFB\x90\x00audio"
	files["OEBPS/o.smil"] = `<smil xmlns="http://www.w3.org/ns/SMIL"><body><seq epub:textref="text/1.xhtml#s" epub:type="chapter">
		<par><text src="text/1.xhtml#a"/><audio src="a.mp3" clipBegin="500ms" clipEnd="0:01:02.5"/></par>
		<par><text src="text/1.xhtml#gone"/><audio src="a.mp3" clipBegin="63" clipEnd="64"/></par>
		<par><text src="text/1.xhtml#p1"/><audio src="https://example.org/b.mp3"/></par>
		<par><text src="text/2.xhtml#b"/><audio src="a.mp3" clipBegin="01:05" clipEnd="1.5min"/></par></seq></body></smil>`
	return files
}

func TestWhatReadingSystemsUseSurvives(t *testing.T) {
	t.Parallel()
	archive, source := publish(t, narrated().Zip())
	one, two := source.Contents[0].UUID.String(), source.Contents[1].UUID.String()
	exported := written(t, export.EPUB, archive, source)
	files := unzipped(t, exported)
	for name, wanted := range map[string][]string{
		"package.opf": {
			`idref="page-` + one + `" properties="page-spread-left"`, `idref="page-` + two + `" linear="no"`, `media-overlay="overlay-` + two,
			`"rendition:spread">both<`, `"media:active-class">now<`, `"media:narrator">Zoë<`, `<meta property="media:duration">87.000s<`,
		},
		"contents.xhtml":        {one + `.xhtml#p1">i</a></li><li><a href="text/` + two + `.xhtml">2</a></li></ol>`, `epub:type="bodymatter"`},
		"text/" + one + ".smil": {`epub:textref="` + one + `.xhtml#s"`, one + `.xhtml#a"`, `.mp3" clipBegin="0.500s" clipEnd="62.500s"`},
		"text/" + two + ".smil": {`<body><par><text src="` + two + `.xhtml#b"`},
	} {
		for _, want := range wanted {
			assert.Contains(t, files["EPUB/"+name], want)
		}
	}

	again := archive.Publish(t, files.Replace("EPUB/text/"+two+".xhtml", "Second", "Last").Zip(), intake.Options{})
	assert.Empty(t, again.Warnings)
	assert.Len(t, intaketest.Book(again).Rendition.PageList, 2)
	assert.InDelta(t, 25, intaketest.Book(again).Rendition.Pages[source.Contents[1].UUID].Duration, 0)
	epubcheck(t, exported)
}

func TestNarrationIsPartOfTheBook(t *testing.T) {
	archive := intaketest.New()
	first := archive.Publish(t, narrated().Zip(), intake.Options{})
	require.Len(t, first.Warnings, 4)
	for i, want := range []string{`page number "3"`, "b.mp3", "<collection>", `"loi"`} {
		assert.Contains(t, first.Warnings[i], want)
	}
	for change, files := range map[string]epubtest.Files{
		"": narrated(), "audio": narrated().Replace("OEBPS/a.mp3", "audio", "other"), "spread": narrated().Replace("OEBPS/content.opf", "page-spread-left", ""),
	} {
		next, err := archive.Read(t.Context(), files.Zip(), intake.Options{})
		require.NoError(t, err)
		assert.Equal(t, change == "", intaketest.Book(first).Fingerprint == intaketest.Book(next).Fingerprint, change)
	}
}
