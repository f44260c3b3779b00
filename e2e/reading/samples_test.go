package reading_test

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/servertest"
)

func TestTheSamples(t *testing.T) {
	t.Parallel()
	s := servertest.Demo(t)
	for name, test := range map[string]func(*testing.T, *servertest.Server){
		"every kind of page is accessible": accessiblePages,
		"all is read without script":       withoutScript,
		"scripts improve the reader":       scriptedReader,
		"words are suggested and found":    scriptedDictionary,
		"a book has its own dictionary":    latinDictionary,
		"highlights follow the text":       highlightsFollowTheText,
		"highlights are checked":           highlightsAreChecked,
		"no route gives a note to another": notesArePrivate,
		"a reader highlights and links":    highlightingInTheBrowser,
		"a hit opens at its words":         hitsOpenAtTheirWords,
		"a restricted title is described":  restrictedTitlesLeadToTheirDescription,
		"a scan can be zoomed":             deepZoom,
		"a build without it shows images":  plainImages,
	} {
		t.Run(name, func(t *testing.T) { test(t, s) })
	}
}

func accessiblePages(t *testing.T, s *servertest.Server) {
	b := browsertest.Open(t, s.URL)
	for _, page := range []struct{ name, path, text string }{
		{"home", "/", "The Composing Stick"},
		{"browse", "/browse?subject=physics", "2 titles"},
		{"search", "/search?q=motion", "Dictionary article"},
		{"book", textbook, "Start reading"},
		{"reader", textbook + ":2?q=speed", "Speed and Velocity"},
		{"found", textbook + "?q=friction", "Weight and Friction"},
		{"versions", "/versions/" + sample.TextbookID, "Version 1.1"},
		{"compare", "/compare/" + sample.TextbookID, "Pages added"},
		{"title", "/library/" + sample.TextbookID, "Read online"},
		{"authors", "/authors", "Authors"},
		{"magazines", "/magazines", "1 issue"},
		{"magazine", "/magazines/" + sample.MagazineID, "December 2026"},
		{"issue", issue, "Folding a Sheet"},
		{"viewer", issue + "/pages/2?q=overhangs", "Kerns break easily"},
		{"piece", issue + "/texts/c002", "Kerns break easily"},
		{"contributor", "/contributors?name=Bindery", "Folding a Sheet"},
		{"volume", volume, "Finding north"},
		{"lookup", "/dictionaries?q=k*", "karman"},
		{"article", glossary + "/articles/_vega/deva", "वेग"},
		{"catalogue", "/records", "Latest scans"},
		{"record", "/records/" + sample.VolumeInstance, "Finding noon"},
		{"revisions", "/records/" + sample.VolumeScans + "/revisions", "Pages: "},
		{"about", "/about", "runs on Pressmark"},
		{"unknown", "/no/such/address", "Nothing is served"},
		{"missing", textbook + ":99", "no page 99"},
	} {
		b.Go(page.path).Shows(page.text).Accessible(page.name)
	}
}

func withoutScript(t *testing.T, s *servertest.Server) {
	b := browsertest.Open(t, s.URL).Script(false)
	b.Go("/").Press("Motion, Force and Energy").Press("Start reading").Press("Next").Shows("2 of ")
	b.Go(textbook).Fill("Search in this book", "skater").Leave(kb.Enter).Press("2.1 Newton")
	assert.Equal(t, "skater", b.Until(theMatch).Text("#pm-match"))

	b.Phone().Go(textbook + ":1").Reach("Contents").Keys(kb.Enter).Press("Index").Shows("friction")
	b.Desktop().Reach("Aa").Keys(kb.Enter).Reach("As the system").Keys(kb.ArrowDown + kb.ArrowDown).Press("Apply")
	assert.Equal(t, "dark", style(b, "html", "colorScheme"))
	assert.Contains(t, b.Path(), "/Index", "the form leads back")

	b.Go(textbook+":2").Reach("Attribution").Keys(kb.Enter).Shows("“1.", "version 1.1. Pressmark", "EPUB", "PDF")

	b.Go("/search").Fill("Search everything", "motion").Leave(kb.Enter).Press("Pages").Press("Answers for Chapter 2")
	assert.Contains(t, b.Path(), textbook, "a page opens in its book")
	b.Go("/search?q=motion").Press("Science and Technology").Shows("Subject: Science and Technology")
	assert.NotContains(t, b.Text("main"), "Dictionary article")

	b.Go("/magazines").Press("The Composing Stick").Press("December").Fill("Search in this issue", "overhangs").Leave(kb.Enter).Press("Page 2")
	b.Until(`document.querySelector(".scan img").naturalWidth > 0 && document.querySelector(".scan-highlight")`).Fill("Page", "4").Leave(kb.Enter).Shows("Folding a Sheet")
	b.Go("/records/" + sample.VolumeInstance).Press("See the scans").Press("Finding north")
	assert.Equal(t, volume+"/pages/3", b.Path())
	b.Go(glossary).Fill("Headword", "zaGku").Leave(kb.Enter).Shows("gnomon", "Read as Harvard-Kyoto").Press("śaṅku").Press("Devanagari").Shows("शङ्कु")
}

func scriptedReader(t *testing.T, s *servertest.Server) {
	b := browsertest.Open(t, s.URL).Go(textbook + ":2")
	own := 0
	for _, address := range b.Requests() {
		if asked, _ := url.Parse(address); strings.HasPrefix(asked.Path, "/static/") {
			own += len(s.In(t).Get(asked.Path).Is(200).Body)
		}
	}
	t.Logf("a reader page loads %d bytes of static files, uncompressed", own)
	assert.Greater(t, own, 10_000, "the requests were seen")
	assert.Less(t, own, 100_000)
	assert.True(t, browsertest.Eval[bool](b, `(([over, under]) => over.getBoundingClientRect().bottom <= under.getBoundingClientRect().top)(document.querySelector("mfrac").children)`), "a fraction is stacked")

	b.Leave(kb.ArrowRight).Shows("3 of ").Leave(kb.ArrowLeft).Shows("2 of ")
	b.Reach("Aa").Keys(kb.Enter).Reach("Medium").Keys(kb.ArrowDown + kb.ArrowDown + kb.ArrowDown).Accessible("display")
	assert.Equal(t, "32px", style(b, "pm-body p", "fontSize"))
	assert.Equal(t, "32px", style(b.Go(textbook+":3"), "pm-body p", "fontSize"), "the choice is kept")
}

func scriptedDictionary(t *testing.T, s *servertest.Server) {
	b := browsertest.Open(t, s.URL).Go(glossary).Fill("Headword", "zaG")
	b.Until(`document.querySelector("[role=option]")?.innerText === "śaṅku" && document.querySelectorAll("[role=option]").length === 1`).Accessible("suggestions")
	b.Keys(kb.ArrowDown).Leave(kb.Enter).Shows("gnomon")
	assert.Empty(t, browsertest.Eval[string](b, `document.querySelector("[name=lang]").value`), "any scheme may still be typed")
	b.Go(glossary+"?q=vegaḥ").Shows("Without its ending, it may be vega.", "velocity").Accessible("stem")

	b.Go(publish(s.Admin.In(t), chapters("Dials", "<p>The <i>Śaṅku,</i> upright, and its <b>chAyA</b>.</p>")) + ":1")
	browsertest.Eval[chromedp.Void](b, `getSelection().selectAllChildren(document.querySelector("pm-body i"))`)
	b.Shows("gnomon").Accessible("looked-up").Keys(kb.Escape).Until(`!document.body.innerText.includes("gnomon")`)
	browsertest.Eval[chromedp.Void](b, `getSelection().selectAllChildren(document.querySelector("pm-body b"))`)
	b.Shows("“chAyA” in the dictionaries", "Shade")
}

func latinDictionary(t *testing.T, s *servertest.Server) {
	file, err := os.ReadFile(corpus.Path(t, "dictionaries", "freedict", "lat-eng.tei"))
	require.NoError(t, err)
	admin := s.Admin.In(t)
	admin.Send("lat-eng.tei", string(file)).Is(200).Field("warnings", []any{})
	admin.Send("it.csv", "word,meaning\naqua,an old spelling\n", "language", "it").Is(200)
	admin.Get("/dictionaries/lat-eng/v1/headwords?q=AQUA&lang=la").Field("data.#.text", []string{"aqua"}).Field("data.0.lang", "la")

	b := browsertest.Open(t, s.URL).Go("/dictionaries/lat-eng/?script=deva").Shows("GNU General Public License", "Abnoba")
	b.Fill("Headword", "aqua").Leave(kb.Enter).Shows("water").Accessible("latin")
	assert.Equal(t, "aqua", b.Text("#pm-entries b[lang=la]"))
	assert.NotContains(t, b.Text("main"), "Read as")

	b.Go(publish(admin, chapters("De aquis", "<p><i>Aqua</i> fluit.</p>"), "language", "la") + ":1")
	browsertest.Eval[chromedp.Void](b, `getSelection().selectAllChildren(document.querySelector("pm-body i"))`)
	assert.NotContains(t, b.Shows("water").Text("#pm-aside"), "an old spelling")
}

func deepZoom(t *testing.T, s *servertest.Server) {
	if s.In(t).Get("/static/any/vendor/openseadragon.js").Status != 200 {
		t.Skip("skipped: this test needs the viewer, which `make browser` installs")
	}
	const highlightWidth = `document.querySelector(".scan-highlight").getBoundingClientRect().width`
	b := browsertest.Open(t, s.URL).Go(issue + "/pages/2?q=overhangs").Until(`document.querySelector("[data-drawn] canvas")`)
	whole := browsertest.Eval[float64](b, highlightWidth)
	assert.Positive(t, whole)
	b.Reach("Zoom in").Keys(kb.Enter).Until(highlightWidth + ` > 1.5 * ` + browsertest.Literal(whole))
	b.Leave(kb.ArrowRight)
	assert.Equal(t, issue+"/pages/3?q=overhangs", b.Path())
}

// plainImages serves the same data from a binary that lacks the code from npm, as `go install` builds it.
func plainImages(t *testing.T, s *servertest.Server) {
	viewer, err := filepath.Abs("../../web/internal/layout/static/vendor/openseadragon.js")
	require.NoError(t, err)
	overlay, binary := filepath.Join(t.TempDir(), "overlay.json"), filepath.Join(t.TempDir(), "pressmark")
	require.NoError(t, os.WriteFile(overlay, []byte(`{"Replace": {`+browsertest.Literal(viewer)+`: ""}}`), 0o644))
	out, err := exec.Command("go", "build", "-ldflags=-w", "-overlay", overlay, "-o", binary, "pressmark").CombinedOutput()
	require.NoError(t, err, "%s", out)
	serve := servertest.Command(t, "serve", "--database", s.Database, "--roles", "api")
	serve.Path = binary
	plain := servertest.Launch(t, s.Data, serve)
	plain.Get("/static/any/vendor/openseadragon.js").Is(404)

	b := browsertest.Open(t, plain.URL).Go(issue + "/pages/2?q=overhangs")
	b.Until(`document.querySelector(".scan img").naturalWidth > 0 && document.querySelector(".scan-highlight")`).Accessible("plain-scan")
	assert.NotContains(t, b.Text("main"), "Zoom")
	assert.Equal(t, issue+"/pages/3?q=overhangs", b.Leave(kb.ArrowRight).Path())
}
