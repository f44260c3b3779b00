package intake_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/testkit/epubtest"
)

// adding puts items into the small book's manifest, and at the start of its spine.
func adding(files epubtest.Files, items, refs string) epubtest.Files {
	book := small().Unpacked().Replace(opf, "</manifest>", items+"</manifest>").Replace(opf, "<spine>", "<spine>"+refs)
	for name, data := range files {
		book["OEBPS/"+name] = data
	}
	return book
}

func TestImagesThatShareAFallbackAreEachAPage(t *testing.T) {
	for _, fallback := range []string{"page1", "notice"} {
		archive := intaketest.New()
		s := archive.Publish(t, adding(
			epubtest.Files{"x.png": epubtest.PNG(2), "y.png": epubtest.PNG(3), "notice.xhtml": `<html><body>No images?</body></html>`},
			`<item id="x" href="x.png" media-type="image/png" fallback="`+fallback+`"/><item id="y" href="y.png" media-type="image/png" fallback="`+fallback+`"/>`+
				`<item id="notice" href="notice.xhtml" media-type="application/xhtml+xml"/>`, `<itemref idref="x"/><itemref idref="y"/>`,
		).Zip(), intake.Options{})
		require.Len(t, s.Works, 5)
		assert.Contains(t, archive.Text(t, s.Works[0].Body), resource(epubtest.PNG(2)))
		assert.Contains(t, archive.Text(t, s.Works[1].Body), resource(epubtest.PNG(3)))
		assert.Empty(t, s.Warnings)
	}
}

func TestADrawingKeepsItsStyleSheets(t *testing.T) {
	archive := intaketest.New()
	page := archive.Publish(t, adding(epubtest.Files{
		"d.svg": `<?xml version="1.0"?><?xml-stylesheet href='a.css' type="text/css"?><?xml-stylesheet href="t.xsl" type="text/xsl"?>` +
			`<?xml-stylesheet href="https://example.org/c.css"?><svg xmlns="http://www.w3.org/2000/svg"><text>Hi</text></svg>`,
		"a.css": "text{fill:red}", "b c.css": "svg{margin:0}",
	}, `<item id="d" href="d.svg" media-type="image/svg+xml" fallback-style="b"/><item id="b" href="b%20c.css" media-type="text/css"/>`, `<itemref idref="d"/>`,
	).Zip(), intake.Options{}).Works[0]
	assert.Contains(t, archive.Text(t, page.Body),
		`</title><link rel="stylesheet" href="`+resource("text{fill:red}")+`"/><link rel="stylesheet" href="`+resource("svg{margin:0}")+`"/></head>`)
}

func TestWaysToNameACover(t *testing.T) {
	meta := func(markup string) epubtest.Files {
		return small().Unpacked().Replace(opf, "</metadata>", markup+"</metadata>")
	}
	guide := func(markup string) epubtest.Files {
		return small().Unpacked().Replace(opf, "</spine>", "</spine><guide>"+markup+"</guide>")
	}
	for way, files := range map[string]epubtest.Files{
		"id":               meta(`<meta name="cover" content="file1"/>`),
		"file name":        meta(`<meta name="Cover" content="A.png"/>`),
		"path":             meta(`<meta name="cover" content="OEBPS/a.png"/>`),
		"wrong folder":     meta(`<meta name="cover" content="images/a.png"/>`),
		"id of a page":     meta(`<meta name="cover" content="page1"/>`),
		"after a dead one": meta(`<meta name="cover" content="gone"/><meta name="cover" value="file1"/>`),
		"guide's image":    guide(`<reference type="other.ms-coverimage-standard" href="a.png"/>`),
		"guide's page":     guide(`<reference type="Cover" href="text/1.xhtml#top"/>`),
		"landmark":         small().Unpacked().Replace("OEBPS/nav.xhtml", "</body>", `<nav epub:type="landmarks"><a epub:type="cover" href="text/1.xhtml">C</a></nav></body>`),
		"its own id":       small().Unpacked().Replace(opf, `id="file1"`, `id="cover-image"`),
	} {
		assert.Equal(t, resource(epubtest.PNG(1)), "/resources/"+intaketest.Book(intaketest.New().Publish(t, files.Zip(), intake.Options{})).Cover, way)
	}
	assert.Empty(t, intaketest.Book(intaketest.New().Publish(t, guide(`<reference type="cover" href="text/2.xhtml"/>`).Zip(), intake.Options{})).Cover)
}

func TestUntidyPackageAndContents(t *testing.T) {
	book := small()
	book.Language, book.Metadata = "French", `<dc:contributor opf:role="trl">Zoë</dc:contributor>`
	book.Contents = []epubtest.Entry{{Title: "Un", Href: "../Old/1.html"}, {Title: "Deux", Href: "OEBPS/text/2.xhtml"}}
	files := book.Unpacked()
	files[opf] = regexp.MustCompile(` xmlns:(opf|dc)="[^"]*"`).ReplaceAllString(files[opf], "")
	s := intaketest.New().Publish(t, files.Zip(), intake.Options{})
	m := intaketest.Book(s).Metadata
	assert.Equal(t, []string{"fr", "fr", "Un", "Deux"}, []string{m.Language, s.Works[0].Metadata.Language, s.Works[0].Metadata.Title, s.Works[1].Metadata.Title})
	assert.Equal(t, []content.Person{{Name: "Zoë"}}, m.Credits[content.Translator])
	assert.Empty(t, s.Warnings)

	book.Language = "UND"
	assert.Empty(t, intaketest.Book(intaketest.New().Publish(t, book.Bytes(), intake.Options{})).Metadata.Language)
}
