package books_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/markup"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

// converted is a published manuscript, as readers get it.
type converted struct {
	sent, book reply
	titles     []string
	pages      map[string]string // their markup, by title
}

func convert(c client, name string, content []byte, fields ...string) converted {
	v := converted{sent: c.Send(name, content, fields...).Is(200).Field("state", done), pages: map[string]string{}}
	v.book = baked(c, v.sent.Str("books.0"))
	for _, id := range leaves(v.book) {
		page := c.Follow("/contents/" + v.sent.Str("books.0") + ":" + bare(id) + ".json").Is(200)
		v.titles, v.pages[page.Str("title")] = append(v.titles, page.Str("title")), page.Str("content")
	}
	return v
}

func (v converted) count(text string) (count int) {
	for _, page := range v.pages {
		count += strings.Count(page, text)
	}
	return count
}

// found lists the titles of the pages in which the book's search finds a word.
func (v converted) found(c client, word string) []string {
	return c.Get("/search/" + v.sent.Str("books.0") + "?q=" + word).Is(200).Strs("results.items.#.title")
}

func writeFolder(t testing.TB, files epubtest.Files) string {
	dir := t.TempDir()
	for name, content := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

func TestAFolderOfMarkdownIsPublishedBakedAndRevised(t *testing.T) {
	t.Parallel()
	servertest.Program(t, "pandoc")
	s := servertest.Start(t)
	source := epubtest.Files{
		"_quarto.yml": "book:\n  title: Tides\n  chapters: [index.md, {part: The sky, chapters: [moon.md, sun.md]}]\n  appendices: [tables.md]\n",
		"index.md":    "# Preface\n\nSee @fig-sun, @sec-heat and @tbl-ports.",
		"moon.md":     "# Moon\n\n## Phases\n\n![Full](moon.png)\n\n![](link.png) <!-- ask Ben -->",
		"sun.md":      "# Sun\n\n## Light\n\n## Heat {#sec-heat}\n\n![At noon](moon.png){#fig-sun}\n\n::: exercise\nWhy?\n\n::: solution\nBecause.\n:::\n:::",
		"tables.md":   "# Tables\n\n| Port |\n|---|\n| Dover |\n\n: Ports {#tbl-ports}",
		"moon.png":    picture,
	}
	dir := writeFolder(t, source)
	require.NoError(t, os.Symlink(filepath.Join(writeFolder(t, epubtest.Files{"a.png": epubtest.PNG(2)}), "a.png"), filepath.Join(dir, "link.png")))
	out, warnings, err := servertest.Run(t, "publish", dir, "--server", s.URL, "--key", s.Admin.Secret())
	require.NoError(t, err, warnings)
	assert.Contains(t, out, done)
	assert.Contains(t, warnings, "link.png: it is no file inside the folder")
	assert.Contains(t, warnings, `moon.md, line 7: the picture "link.png" is not in the upload`)

	source["moon.md"] += "\n\nIt wanes."
	v := convert(s.Admin, "tides.zip", source.Zip(), "recipe", "textbook")
	var versions []string
	for _, id := range leaves(v.book)[:4] {
		versions = append(versions, strings.TrimPrefix(id, bare(id)))
	}
	assert.Equal(t, []string{"@1", "@2", "@1", "@1"}, versions, "only the changed page has a new version")
	assert.Equal(t, []string{"Preface", "Unit 1 The sky", "Appendix A Tables", "Answer Key"}, plainTexts(v.book.Strs("tree.contents.#.title")))
	text := strings.Join(plainTexts(slices.Collect(maps.Values(v.pages))), "\n")
	for _, numbered := range []string{"See Figure 2.1, Section 2.2 and Table A.1.", "Chapter 2 Sun", "2.2 Heat", "Figure 1.1 Full", "Figure 2.1 At noon", "Table A.1 Ports", "Exercise 2.1 Because."} {
		assert.Contains(t, text, numbered)
	}
	assert.NotContains(t, text, "Figure 2.1:")
	assert.True(t, s.Stores("ask Ben"), "the upload is kept")
	s.RequireRebuildable("holdings")
}

func plainTexts(markups []string) (texts []string) {
	for _, m := range markups {
		texts = append(texts, markup.Text(m))
	}
	return texts
}

func TestRealManuscripts(t *testing.T) {
	t.Parallel()
	corpus.Path(t, "manuscripts")
	servertest.Program(t, "pandoc")
	s := servertest.Start(t)
	send := func(t *testing.T, name string, fields ...string) converted {
		return convert(s.Admin.In(t), filepath.Base(name), corpusFile(t, "manuscripts", name), fields...)
	}
	chapters := []string{
		"Introduction", "Causal Inference and the Scientific Method", "Theory", "Data", "Hypothesis Testing", "Surveys", "Experiments",
		"Large N", "Small N", "Social networks", "Machine Learning", "Conclusions", "Mathematical Appendix",
	}
	t.Run("a folder of Markdown", func(t *testing.T) {
		v := send(t, "emps-markdown.tar.gz")
		assert.Equal(t, chapters, v.titles)
		v.book.Field("title", "Empirical Methods in Political Science: An Introduction").Has("Jean Clipperton", "10.21985/n2-cc4m-ke11", "This textbook begins with", "by-nc")
		v.sent.Has("these keys are not read: contributor, url").Lacks("picture", "formula", "citation")
		assert.Equal(t, []string{"Social networks"}, v.found(s.Admin, "acquaintanceship"))
		assert.Positive(t, v.count(`href="#ref-Karl2019"`))
		assert.Positive(t, v.count("Motivating Participation Through Political Ads"))
		assert.Equal(t, 47, v.count(`<img src="/resources/`))
	})
	t.Run("Word", func(t *testing.T) {
		v := send(t, "word/emps.docx", "as", "book")
		assert.Equal(t, append(chapters, "References"), v.titles)
		assert.Equal(t, []int{640, 47, 47, 30, 6}, []int{v.count("<math"), v.count(`<img src="/resources/`), v.count("<figcaption"), v.count(`"doc-footnote"`), v.count("<table")})
	})
	t.Run("mdBook", func(t *testing.T) {
		v := send(t, "nomicon-mdbook.tar.gz")
		assert.Len(t, v.titles, 63)
		assert.Equal(t, []string{"Data Layout", "repr(Rust)", "Exotically Sized Types", "Other reprs"}, v.book.Strs("tree.contents.2.contents.#.title"))
		assert.Equal(t, []string{"Leaking"}, v.found(s.Admin, "amplification"))
		for _, warning := range v.sent.Strs("warnings") {
			assert.Regexp(t, `"(\.\./)+(std|core|alloc|book|reference)/`, warning, "only links to other books are dead")
		}
	})
	t.Run("LaTeX", func(t *testing.T) {
		servertest.Program(t, "pdftocairo")
		v := send(t, "thinkos-latex.tar.gz")
		require.Len(t, v.titles, 12)
		assert.Equal(t, []string{"Preface", "Semaphores in C"}, []string{v.titles[0], v.titles[11]})
		assert.Contains(t, v.found(s.Admin, "thrashing"), "Caching")
		assert.Equal(t, 2, v.count(`<img src="/resources/`))
		v.sent.Has(`book.tex, line 91: it includes \"latexonly\"`)
		v.book.Has("by-nc-sa", "Allen B. Downey")
	})
	t.Run("files saved from Word", func(t *testing.T) {
		for name, want := range map[string][2]string{
			"track_changes_deletion":     {"This is a text with a deletion.", "it has no headings, so it is one page"},
			"track_changes_insertion":    {"This is a text with two exciting insertions.", "tracked changes were accepted"},
			"image_with_textbox_caption": {"Diagonalverfahren", "image1.emf"},
			"notes":                      {"My note.", done},
			"comments":                   {"some text to have a comment", "comments were left out"},
		} {
			v := send(t, "word/"+name+".docx", "as", "book")
			v.sent.Has(want[1])
			require.Len(t, v.titles, 1)
			assert.Contains(t, markup.Text(v.pages[v.titles[0]]), want[0])
			assert.Zero(t, v.count("I left a comment"))
			assert.Equal(t, map[string]int{"notes": 2}[name], v.count(`"doc-footnote"`))
			assert.Empty(t, v.book.Strs("resources"), "the Word file is no public download")
		}
		assert.Equal(t, 1, send(t, "word/cross_reference.docx", "as", "book").count(`#title">TITLE</a>`))
		s.Admin.In(t).Send("styles.docx", corpusFile(t, "manuscripts", "word/styles.docx")).Is(200).Field("state", done).Has("/repo_items/", "as=book")
	})
}

func untar(b *testing.B, packed []byte) epubtest.Files {
	unzipped, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(b, err)
	files, archive := epubtest.Files{}, tar.NewReader(unzipped)
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		if data, _ := io.ReadAll(archive); header.Typeflag == tar.TypeReg {
			files[header.Name] = string(data)
		}
	}
	return files
}

// The yardstick is pandoc making an EPUB of the manuscript, and that EPUB being published.
func BenchmarkManuscriptsBesidePandoc(b *testing.B) {
	const rounds = 3
	pandoc := servertest.Program(b, "pandoc")
	for _, m := range []struct{ work, file, args string }{
		{"a Word file with 640 formulas", "word/emps.docx", "emps.docx"},
		{"13 chapters of Markdown with citations", "emps-markdown.tar.gz", "--file-scope --citeproc --bibliography=emps/references.bib --resource-path=emps emps/text/*.md"},
		{"an mdBook of 63 pages", "nomicon-mdbook.tar.gz", "--from=gfm --file-scope --resource-path=nomicon/src nomicon/src/*.md nomicon/src/*/*.md"},
		{"a LaTeX book", "thinkos-latex.tar.gz", "--resource-path=thinkos thinkos/book.tex"},
	} {
		source := corpusFile(b, "manuscripts", m.file)
		files := epubtest.Files{filepath.Base(m.file): string(source)}
		if strings.HasSuffix(m.file, ".gz") {
			files = untar(b, source)
		}
		dir, s := writeFolder(b, files), servertest.Start(b)
		var ours, alone, epub []float64
		for round := range rounds {
			title := fmt.Sprint("Round ", round)
			cmd := exec.Command("sh", "-c", `"$0" --quiet --mathml --no-highlight --metadata=title="$1" --output=out.epub `+m.args, pandoc, title)
			cmd.Dir = dir
			alone = append(alone, bench.Millis(func() { require.NoError(b, cmd.Run()) }))
			made, err := os.ReadFile(filepath.Join(dir, "out.epub"))
			require.NoError(b, err)
			user := s.Vetted(fmt.Sprint("author", round), "g:publishers")
			ours = append(ours, bench.Millis(func() { user.Send(filepath.Base(m.file), source, "as", "book").Field("state", done) }))
			s.Idle()
			epub = append(epub, bench.Millis(func() { user.Submit(made).Field("state", done) }))
			s.Idle()
		}
		bench.Report(b, bench.Row{
			Work: "Publishing " + m.work, Beside: "1.5 times pandoc alone, plus publishing its EPUB",
			Ours: bench.Median(ours), Theirs: 1.5*bench.Median(alone) + bench.Median(epub), Unit: "ms", AtMost: 1, Memory: s.PeakMemory(),
		})
		s.Stop()
	}
}
