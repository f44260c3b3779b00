package export_test

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"pressmark/commands/intake/intaketest"
	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/chromium"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/export"
)

func printed(t *testing.T, blobs blob.Store, source export.Source) []byte {
	t.Helper()
	browser, err := chromium.Find("")
	if _, missing := exec.LookPath("pdftohtml"); err != nil || missing != nil {
		t.Skip("skipped: needs Chromium and poppler-utils")
	}
	return written(t, func(ctx context.Context, w io.Writer, blobs blob.Store, s export.Source) error {
		return export.PDF(ctx, w, blobs, s, browser)
	}, blobs, source)
}

// poppler runs one of its programs, which must find no fault in the file.
func poppler(t *testing.T, program string, args ...string) string {
	t.Helper()
	var faults strings.Builder
	command := exec.Command(program, args...)
	command.Stderr = &faults
	out, err := command.Output()
	require.NoError(t, err)
	require.NotContains(t, faults.String(), "Error")
	return string(out)
}

// sheetsOf has the text of each sheet under its number.
func sheetsOf(t *testing.T, path string) []string {
	return strings.Split("\f"+strings.TrimSuffix(poppler(t, "pdftotext", "-raw", path, "-"), "\f"), "\f")
}

func TestPDF(t *testing.T) {
	t.Parallel()
	store, source := publish(t, untidy())
	text := poppler(t, "pdftohtml", "-xml", "-stdout", "-i", saved(t, "b.pdf", printed(t, store, source)))
	text = strings.ReplaceAll(text, `"> `, `">`) // in some fonts, Poppler counts the space before a link as a part of it
	for _, want := range []string{
		"Smør &amp; &lt;tides&gt;", "Ada King", "Attribution-ShareAlike", "ℝ",
		`#5">Inside`, `#7">Sums`, `#7">sum `, `#5">Back</a>`,
		"<item page=\"5\">Opening</item>\n<outline>\n<item page=\"5\">Inside</item>\n<item page=\"7\">Sums</item>\n</outline>\n<item page=\"8\">Closing</item>",
	} {
		assert.Contains(t, text, want)
	}
	_, afterItsPage, _ := strings.Cut(text, `<page number="7"`)
	assert.Contains(t, text, "#008000")
	assert.NotContains(t, afterItsPage, "#008000", "a page's style stays on that page")
	assert.NotContains(t, text, "#0000ee", "links have the colour of their text")
}

func repeated(count int, format string) (text string) {
	for i := range count {
		text += fmt.Sprintf(format, i)
	}
	return text
}

// unwieldy is made for a screen. Each word that ends in a digit is there once.
func unwieldy() []byte {
	const sheet = `<link rel="stylesheet" href="../a.css"/>`
	var sections string
	for i := range 24 {
		sections += fmt.Sprintf(`<section><h2 id="é %[1]d">Heading%[1]d</h2><p>Opening%[1]d%s</p></section>`, i, strings.Repeat(" and so the text runs on", 5+i*7%23))
	}
	return epubtest.Ordinary{Title: `Wide "&" tall`, Spine: []epubtest.Item{
		{Title: "Wide", Head: sheet, Body: `<table><tr>` + repeated(9, `<td>Incomprehensibilities%d</td>`) + `</tr></table>
			<table><tr>` + repeated(30, `<td style="white-space:nowrap">a cell%d</td>`) + `</tr></table>
			<p><math>` + repeated(40, `<mtext>term%d</mtext><mo>+</mo>`) + `</math></p>
			<math display="block"><mfrac><mtext>` + repeated(25, "above%d ") + `</mtext><mn>2</mn></mfrac></math>
			<pre>` + repeated(40, "code%d ") + `</pre><p style="white-space:nowrap">` + repeated(40, "line%d ") + `</p>
			<div style="width:2000px;text-align:right">far1</div><p style="margin-left:-200px">left1</p>
			<div class="box">` + repeated(20, "<p>scrolled%d</p>") + `</div><details><summary>More</summary>folded1</details>
			<p style="position:fixed;top:0">pinned1</p><p>before<span data-type="newline"><br/></span>after</p>`},
		{Title: "Long", Body: sections},
		{Title: "Plate", Head: sheet + `<meta name="viewport" content="width=1200, height=2400"/>`,
			Body: `<p style="position:absolute;top:0">top1</p><p style="position:absolute;top:2340px;left:1100px">foot1</p>`},
		{Title: "Index", Body: `<section epub:type="index">` + repeated(24, `<p>entry, <a href="2.xhtml#%%C3%%A9%%20%d">999</a></p>`) + `</section>`},
	}, Files: epubtest.Files{"a.css": `.box { height: 3em; overflow: auto } pre { overflow-x: scroll }`}}.Bytes()
}

func TestNothingIsLostOnPaper(t *testing.T) {
	t.Parallel()
	store, source := publish(t, unwieldy())
	source.Paper, _ = archive.ParsePaper("A5")
	path := saved(t, "b.pdf", printed(t, store, source))
	assert.Contains(t, poppler(t, "pdfinfo", path), "(A5)")
	sheets := sheetsOf(t, path)
	sheetWith := func(word string) int {
		return slices.IndexFunc(sheets, func(text string) bool { return slices.Contains(wordsIn(text), strings.ToLower(word)) })
	}
	assert.Empty(t, missingWords(t, store, source, sheets, "999"))
	assert.Equal(t, 1, strings.Count(strings.Join(sheets, ""), "pinned1"))
	assert.Equal(t, "top1 foot1", strings.Join(strings.Fields(sheets[sheetWith("top1")]), " "), "a fixed page is one sheet, with no head")

	index := regexp.MustCompile(`entry, (\d+)`).FindAllStringSubmatch(strings.Join(sheets, ""), -1)
	require.Len(t, index, 24)
	for i, entry := range index {
		at := sheetWith(fmt.Sprint("Heading", i))
		assert.Equal(t, strconv.Itoa(at), entry[1])
		assert.Equal(t, at, sheetWith(fmt.Sprint("Opening", i)), "heading %d is stranded", i)
		assert.Contains(t, sheets[at], []string{`Wide "&" tall`, "Long"}[at%2], "the running head")
		assert.Contains(t, wordsIn(sheets[at]), entry[1], "the page's number")
	}
	assert.Contains(t, strings.Join(strings.Fields(sheets[4]), " "), fmt.Sprintf("Wide 5 Long %d Plate %d Index %d", sheetWith("Heading0"), sheetWith("top1"), sheetWith("top1")+1))
}

var word = regexp.MustCompile(`[\pL\pN]+`)

func wordsIn(text string) []string {
	return word.FindAllString(strings.ToLower(norm.NFKC.String(text)), -1)
}

func pageOf(t *testing.T, store *intaketest.Archive, source export.Source, leaf content.Node) *xmltree.Node {
	data, err := blob.Bytes(t.Context(), store, source.Bodies[leaf.UUID])
	require.NoError(t, err)
	root, err := xmltree.ParseStored(data)
	require.NoError(t, err)
	return root.Find(xmltree.Named("body"))
}

// shownWords divides words at every tag.
func shownWords(n *xmltree.Node) (words []string) {
	if n.Attr("data-type") == "metadata" || n.Local == "annotation" || n.Local == "annotation-xml" || n.Local == "cnx-pi" || n.Local == "mphantom" {
		return nil
	}
	n.Visit(func(text string) { words = append(words, wordsIn(text)...) }, func(child *xmltree.Node) { words = append(words, shownWords(child)...) })
	return words
}

// missingWords lists those that the pages have more often than the sheets. Where the sheets divide their words is no matter.
func missingWords(t *testing.T, store *intaketest.Archive, source export.Source, sheets []string, except ...string) (missing []string) {
	counts, all := map[string]int{}, strings.Join(wordsIn(strings.Join(sheets, " ")), "")
	for leaf := range content.Leaves(source.Contents) {
		for _, w := range shownWords(pageOf(t, store, source, leaf)) {
			counts[w]++
		}
	}
	total, whole := 0, map[string]int{}
	for _, w := range wordsIn(strings.Join(sheets, " ")) {
		whole[w]++
	}
	for w, count := range counts {
		if total += count; whole[w] < count && strings.Count(all, w) < count && !slices.Contains(except, w) {
			missing = append(missing, fmt.Sprintf("%s (%d of %d)", w, strings.Count(all, w), count))
		}
	}
	t.Logf("looked for %d words on %d sheets", total, len(sheets)-1)
	return missing
}

var (
	printBook   = flag.String("print", "", "an EPUB to print and check; its PDF is written beside it")
	printRecipe = flag.String("recipe", "", "a recipe to bake that with")
	printPaper  = flag.String("paper", "a4", "its paper")
)

// TestAWholeBookInPrint takes minutes for a textbook. It expects each page to show its title, and to hide no text.
func TestAWholeBookInPrint(t *testing.T) {
	if *printBook == "" {
		t.Skip("skipped: give a book with -print")
	}
	store, source := publish(t, read(t, *printBook))
	if *printRecipe != "" {
		store, source = baked(t, *printBook, *printRecipe)
	}
	source.Paper, _ = archive.ParsePaper(*printPaper)
	require.NoError(t, os.WriteFile(*printBook+".pdf", printed(t, store, source), 0o600))
	sheets := sheetsOf(t, *printBook+".pdf")
	assert.Empty(t, missingWords(t, store, source, sheets))

	words, checked := wordsIn(strings.Join(sheets[4:], " ")), 0
	// leadsTo reads on to a label, and looks for a text on the sheet whose number follows.
	leadsTo := func(label, text string) {
		want := strings.Join(wordsIn(label), "")
		for start := range words {
			for end, read := start, ""; end < len(words) && strings.HasPrefix(want, read); end++ {
				if number, err := strconv.Atoi(words[end]); read == want && err == nil && number < len(sheets) {
					assert.True(t, strings.Contains(strings.Join(wordsIn(sheets[number]), ""), strings.Join(wordsIn(text), "")), "%q is not on page %d", text, number)
					words, checked = words[end+1:], checked+1
					return
				}
				read += words[end]
			}
		}
		t.Errorf("%q has no page number", label)
	}
	leaves := slices.Collect(content.Leaves(source.Contents))
	for _, leaf := range leaves {
		leadsTo(markup.Text(leaf.Title), markup.Text(leaf.Title))
	}
	for _, leaf := range leaves {
		for item := range pageOf(t, store, source, leaf).Descendants() {
			if item.Attr("class") != "os-index-item" {
				continue
			}
			term := item.FirstChild.Text()
			for i, link := range slices.DeleteFunc(item.All(), func(n *xmltree.Node) bool { return n.Local != "a" }) {
				leadsTo(map[bool]string{true: term}[i == 0]+" "+link.Text(), term)
			}
		}
	}
	t.Logf("checked %d page numbers", checked)
}
