package reading_test

import (
	"archive/zip"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

var (
	passages = flag.Int("passages", 0, "how many phrases to search for in real books, and how many highlights to follow; 200 for the full trial")
	seed     = flag.Uint64("seed", 1, "chooses those passages")
)

func corpusFile(t *testing.T, path ...string) []byte {
	data, err := os.ReadFile(corpus.Path(t, path...))
	require.NoError(t, err)
	return data
}

// withTextbook starts a server whose recipe for the textbook is its publisher's.
func withTextbook(t *testing.T) (s *servertest.Server, publishTextbook func(epub []byte) string) {
	if *passages == 0 {
		t.Skip("skipped: this test needs -passages")
	}
	recipe, err := os.ReadFile(corpus.Recipe(t, "statistics.css"))
	require.NoError(t, err)
	s = servertest.Start(t)
	s.Admin.Put("/recipes/statistics", recipe).Is(200)
	author := s.Vetted("OpenStaxCollege")
	return s, func(epub []byte) string {
		book := "/contents/" + author.AcceptAll(author.Submit(epub)).Field("state", done).Str("books.0")
		s.Until(book+".json", func(r servertest.Reply) bool { return r.At("collated").Bool() })
		s.Idle()
		return book
	}
}

var textLink = regexp.MustCompile(`href="(/contents/[^"/]+:[^"@/]+|/issues/[^"/]+/texts/[^"]+)`)

// textsOf lists the pages of a book, or the pieces of an issue.
func textsOf(s *servertest.Server, front string) (paths []string) {
	for _, found := range textLink.FindAllStringSubmatch(s.Browser().Get(front).Is(200).Body, -1) {
		if !slices.Contains(paths, found[1]) {
			paths = append(paths, found[1])
		}
	}
	return paths
}

// phraseOn draws three to eight words from a paragraph, as the page is served. It is empty if the page has no such paragraph.
func phraseOn(t *testing.T, r *rand.Rand, page servertest.Reply) string {
	root, err := html.Parse(strings.NewReader(page.Body))
	require.NoError(t, err)
	var runs [][]string
	var read func(n *html.Node, inText bool, line *strings.Builder)
	read = func(n *html.Node, inText bool, line *strings.Builder) {
		inText = inText || n.Data == "pm-text" || n.Data == "article"
		if n.Type == html.TextNode && inText {
			line.WriteString(n.Data)
		}
		isTitle := slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Val == "title" })
		breaks := n.Type == html.ElementNode && (isTitle || !slices.Contains(strings.Fields("a b em i small span strong sub sup u"), n.Data))
		endLine := func() {
			if words := strings.Fields(line.String()); breaks && len(words) >= 3 {
				runs = append(runs, words)
			}
			if breaks {
				line.Reset()
			}
		}
		endLine()
		for child := range n.ChildNodes() {
			read(child, inText && n.Data != "math", line)
		}
		endLine()
	}
	read(root, false, new(strings.Builder))
	if len(runs) == 0 {
		return ""
	}
	words := runs[r.IntN(len(runs))]
	length := min(len(words), 3+r.IntN(6))
	words = words[r.IntN(len(words)-length+1):][:length]
	return strings.NewReplacer(`"`, " ", "“", " ", "”", " ", "„", " ").Replace(strings.Join(words, " "))
}

var notLetters = regexp.MustCompile(`['’]s\b|\b(qu|[ldjmnstc])['’]|[^\pL\pN]`)

func letters(text string) string { return notLetters.ReplaceAllString(strings.ToLower(text), "") }

func TestRandomPhrasesOfRealBooksOpenMarkedAndInView(t *testing.T) {
	s, publishTextbook := withTextbook(t)
	s.Admin.Upload([]servertest.File{
		{Field: "file", Name: "broom.xml", Content: corpusFile(t, "periodicals", "tei", "magazines", "bmtnaap.tei.xml")},
		{Field: "file", Name: "issue.xml", Content: corpusFile(t, "periodicals", "tei", "issues", "bmtnaap_1921-11_01.abridged.tei.xml")},
	}).Field("state", done)
	fronts := []string{
		"/contents/" + s.Admin.Submit(corpusFile(t, "books", "moby-dick.epub")).Str("books.0"),
		publishTextbook(corpusFile(t, "baking", "books", "statistics.epub")), "/issues/bmtnaap_1921-11_01",
	}
	r, b := rand.New(rand.NewPCG(*seed, 0)), browsertest.Open(t, s.URL)
	for tried := 0; tried < *passages; {
		front := fronts[tried%len(fronts)]
		texts := textsOf(s, front)
		text := texts[r.IntN(len(texts))]
		phrase := phraseOn(t, r, s.Browser().Get(text).Is(200))
		if letters(phrase) == "" {
			continue
		}
		tried++
		query := "q=" + url.QueryEscape(`"`+phrase+`"`)
		found := s.Get("/find?limit=1000&" + query).Strs("items.#.passage")
		i := slices.IndexFunc(found, func(link string) bool { return strings.HasPrefix(link, s.URL+text+"?") })
		if !assert.GreaterOrEqual(t, i, 0, "%q is not found on %s", phrase, text) {
			continue
		}
		// Every other one is opened from the work's own search, which must agree.
		link := found[i]
		if own := hitsAt(s.Client, front+"?"+query); assert.NotEmpty(t, own, "%q is not found in %s", phrase, front) && tried%2 == 0 && len(own) == 1 {
			link = own[0]
		} else if strings.HasPrefix(front, "/contents/") && len(own) < 20 {
			pages := s.Get("/find?kind=page&limit=1000&" + query).Strs("items.#.passage")
			assert.Len(t, own, len(slices.DeleteFunc(pages, func(link string) bool { return !strings.Contains(link, front) })), phrase)
		}
		if tried%4 < 2 {
			b.Phone()
		} else {
			b.Desktop()
		}
		b.Go("about:blank").Go(link).Until(`document.getElementById("pm-display") && !document.querySelector("#pm-display button")`)
		marked := browsertest.Eval[string](b, `(marks => marks.slice(marks.indexOf(`+theMatch+`)).map(m => m.textContent).join(""))([...document.querySelectorAll("mark")])`)
		assert.True(t, strings.HasPrefix(letters(marked), letters(phrase)), "%q is not marked at %s, but %.80q", phrase, link, marked)
		assert.True(t, browsertest.Eval[bool](b, `Boolean(`+inView(theMatch)+` || `+theMatch+`?.closest("h1"))`), "%q is not in view at %s", phrase, link)
	}
}

// signature names a range by its paragraph's id and its place there, without the labels that a recipe writes into links.
const signature = `(range => {
	const paragraph = range.startContainer.parentElement.closest("p[id]"), before = new Range();
	if (!paragraph) return "outside: " + range;
	before.setStart(paragraph, 0);
	before.setEnd(range.startContainer, range.startOffset);
	const words = r => { const copy = r.cloneContents(); copy.querySelectorAll("a, [data-type=title], .os-number, .os-divider").forEach(a => a.remove()); return copy.textContent.replace(/\s/g, "") };
	return paragraph.id.replace(/^(auto_[-0-9a-f]{36}_)?(\d+$)?/, "") + " " + words(before).slice(-30) + "[" + words(range) + "]";
})`

// highlightAtRandom selects some words of a paragraph, by three numbers from 0 to 1, and highlights them with the bar,
// unless their signature is taken.
const highlightAtRandom = `(async (x, y, z, taken) => {
	const pick = (list, at) => list[Math.floor(at * list.length)];
	const wordsOf = p => { const words = [], walker = document.createTreeWalker(p, NodeFilter.SHOW_TEXT);
		for (let n; n = walker.nextNode();) if (n.parentElement.closest("p") === p && !n.parentElement.closest("a, math, [data-type=title]")) for (const w of n.data.matchAll(/\S+/g)) words.push([n, w.index, w.index + w[0].length]);
		return words };
	const paragraph = pick([...document.querySelectorAll("pm-body p[id]")].filter(p => p.checkVisibility() && wordsOf(p).length > 0), x);
	if (!paragraph) return "";
	const words = wordsOf(paragraph), first = Math.floor(y * words.length), last = pick(words.slice(first, first + 20), z);
	const painted = () => CSS.highlights.get("pm-yellow").size, had = painted();
	const until = async holds => { for (let i = 0; i < 400 && !holds(); i++) await new Promise(done => setTimeout(done, 50)); return holds() };
	dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" })); // closes the bar of an earlier selection
	getSelection().setBaseAndExtent(words[first][0], words[first][1], last[0], last[2]);
	const named = ` + signature + `(getSelection().getRangeAt(0));
	if (taken?.includes(named)) return "";
	await until(() => document.querySelector("#pm-selection:popover-open"));
	document.querySelector("#pm-selection [data-colour=yellow]").click();
	return await until(() => painted() > had) ? named : "not saved: " + named;
})`

func TestHighlightsOnTheTextbookOutlastAVersionAndARecipe(t *testing.T) {
	s, publishTextbook := withTextbook(t)
	first, ada := publishTextbook(corpusFile(t, "baking", "books", "statistics.epub")), s.User("ada")
	r, b := rand.New(rand.NewPCG(*seed, 1)), logIn(browsertest.Open(t, s.URL).Go("/login"), "ada")
	open := func(page string) { b.Go(page).Until(`CSS.highlights.has("pm-yellow")`) }
	var made []string
	for texts := textsOf(s, first); len(made) < *passages; {
		i := r.IntN(len(texts))
		open(texts[i])
		texts = slices.Delete(texts, i, i+1)
		for n := 0; n < 3 && len(made) < *passages; n++ {
			at := (float64(n) + r.Float64()) / 3 // in another third of the page
			if named := browsertest.Eval[string](b, highlightAtRandom+fmt.Sprintf("(%f, %f, %f, %s)", at, r.Float64(), r.Float64(), browsertest.Literal(made))); named != "" {
				made = append(made, named)
			}
		}
	}
	require.Equal(t, strconv.Itoa(len(made)), ada.Get("/annotations").Str("total"), "%q", made)

	// The next version has a new paragraph before every other one, and has lost the paragraph of every twentieth highlight.
	archive, err := zip.OpenReader(corpus.Path(t, "baking", "books", "statistics.epub"))
	require.NoError(t, err)
	defer archive.Close()
	files := epubtest.Files{}
	for _, file := range archive.File {
		content, err := fs.ReadFile(archive, file.Name)
		require.NoError(t, err)
		files[file.Name] = string(content)
	}
	remaining := slices.Clone(made)
	for i := 0; i < len(made); i += 20 {
		id, _, _ := strings.Cut(made[i], " ")
		paragraph := regexp.MustCompile(`<p id="` + regexp.QuoteMeta(id) + `">[^<]*</p>`)
		for name, content := range files {
			inParagraph := func(named string) bool {
				return strings.Contains(letters(paragraph.FindString(content)), letters(named[len(id):]))
			}
			if paragraph.MatchString(content) && inParagraph(made[i]) {
				files[name] = paragraph.ReplaceAllString(content, "")
				remaining = slices.DeleteFunc(remaining, func(named string) bool { return strings.HasPrefix(named, id+" ") && inParagraph(named) })
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if strings.HasSuffix(name, ".xhtml") {
			files[name] = regexp.MustCompile(`<p id=`).ReplaceAllStringFunc(files[name], func(start string) string {
				return strings.Repeat(fmt.Sprintf("<p>Remark %d was added in the second edition, on the mean of a sample.</p>", r.IntN(1000)), r.IntN(2)) + start
			})
		}
	}
	second := publishTextbook(files.Zip())

	check := func(when string) {
		list, drawn := ada.Get("/annotations"), []string{}
		for _, page := range slices.Compact(list.Strs(`first.items.#(status!="gone")#.target.source`)) {
			require.Contains(t, page, second)
			open(page)
			drawn = append(drawn, browsertest.Eval[[]string](b, painted("yellow")+`.map(`+signature+`)`)...)
		}
		t.Logf("%s: of %d, the words of %d remain; %d are drawn, %d of them as changed, and %d are gone", when, len(made), len(remaining), len(drawn),
			len(list.Strs(`first.items.#(status=="changed")#.id`)), len(list.Strs(`first.items.#(status=="gone")#.id`)))
		assert.Empty(t, slices.DeleteFunc(slices.Clone(remaining), func(named string) bool { return slices.Contains(drawn, named) }), "%s, these are not in place", when)
		assert.Empty(t, slices.DeleteFunc(drawn, func(named string) bool { return slices.Contains(remaining, named) }), "%s, these are in a wrong place", when)
	}
	check("in the next version")

	before := textsOf(s, second)
	s.Admin.Put("/recipes/statistics?rebake=true", s.Admin.Get("/recipes/textbook").Is(200).Body).Is(200)
	s.Idle()
	require.NotEqual(t, before, textsOf(s, second), "the other recipe makes other pages")
	check("with another recipe")
}
