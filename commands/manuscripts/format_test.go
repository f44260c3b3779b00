package manuscripts_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/manuscripts"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/platform/converter"
	"pressmark/internal/testkit/epubtest"
)

func TestAnUploadIsJudgedAsAWhole(t *testing.T) {
	t.Parallel()
	needPandoc(t)
	const sheet, pdf = "headword,article\ndeva,god\n", "%PDF-1.7\n"
	docx, epub := word("", paragraph("Text", run("Tides"))), string(epubtest.Ordinary{Title: "Built", Spine: []epubtest.Item{{Title: "Old"}}}.Bytes())
	for name, upload := range map[string]struct {
		files     files
		as        string
		want      content.Kind
		converted bool
	}{
		"a Word file":                         {files{"a.docx": docx}, "", content.Item, false},
		"a Word file, as a book":              {files{"a.docx": docx}, intake.AsBook, content.Book, true},
		"a PDF with notes":                    {files{"a.pdf": pdf, "README.md": "# A", "notes.md": "# B"}, intake.AsBook, content.Item, false},
		"a dictionary with notes":             {files{"toy.csv": sheet, "notes.md": "# B", "notes.docx": docx}, intake.AsBook, content.Dictionary, false},
		"an EPUB with notes":                  {files{"a.epub": epub, "notes.md": "# B"}, intake.AsBook, content.Book, false},
		"chapters with a table and a PDF":     {files{"1.md": "# A", "2.md": "# B", "toy.csv": sheet, "a.pdf": pdf}, "", content.Book, true},
		"a text that shows the PDF beside it": {files{"a.md": "# A\n\n![](a.pdf)", "a.pdf": pdf}, "", content.Book, true},
		"a project with its output":           {files{"index.Rmd": "# A", "docs/a.epub": epub, "docs/a.pdf": pdf}, "", content.Book, true},
	} {
		sent := files{"upload.zip": string(upload.files.Zip())}
		if len(upload.files) == 1 {
			sent = upload.files
		}
		b, err := try(t, sent, intake.Options{As: upload.as, Scheme: "iast"}, manuscripts.Format{})
		require.NoError(t, err, name)
		assert.Equal(t, []any{upload.want, upload.converted}, []any{intaketest.Book(b.Submission).Kind, b.Source != nil}, name)
	}
}

func TestNothingOutsideTheUploadIsRead(t *testing.T) {
	t.Parallel()
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	outside := filepath.Join(t.TempDir(), "outside")
	for ending, text := range map[string]string{".tex": "Classified", ".md": "Classified", ".png": epubtest.PNG(2), ".bib": `@book{x, author = {Classified}, year = 1900}`} {
		require.NoError(t, os.WriteFile(outside+ending, []byte(text), 0o600))
	}
	names := strings.NewReplacer("OUTSIDE", outside, "UP", strings.Repeat("../", 12)+outside[1:], "SERVER", server.URL)
	for name, upload := range map[string]files{
		"LaTeX": {"own.bib": bibtex, "a.tex": `\documentclass{book}\newcommand{\load}[1]{\input{#1}}\newcommand{\refs}[1]{\bibliography{#1}}\begin{document}\chapter{A}
			\input{OUTSIDE} \input{UP} \load{OUTSIDE} \lstinputlisting{OUTSIDE.tex} \includegraphics{OUTSIDE.png} \cite{x} \bibliography{own,OUTSIDE} \refs{OUTSIDE}\end{document}`},
		"Markdown": {"own.bib": bibtex, "a.md": "---\ntitle: A\nbibliography: [own.bib, OUTSIDE.bib]\ncsl: SERVER/a.csl\n---\n\n[@x] ![](UP.png) ![](OUTSIDE.png) ![](SERVER/a.png)\n\n" +
			"{{< include UP.md >}}\n\n\\input{OUTSIDE}\n\n---\ncsl: SERVER/b.csl\ncitation-abbreviations: SERVER/c.json\n---\n"},
		"a dependent style": {"own.bib": bibtex, "a.md": "---\ntitle: A\ncsl: a.csl\n---\n\n[@darwin]", "a.csl": `<style xmlns="http://purl.org/net/xbiblio/csl" version="1.0">
			<info><link href="SERVER/a.csl" rel="independent-parent"/></info></style>`},
		"a bibliography": {"own.bib": `@book{x, author = {B}, title = {C \input{OUTSIDE}}, year = 1900}`, "a.md": "# A\n\n[@x] [@y]"},
		"mdBook":         {"book.toml": "", "src/SUMMARY.md": "- [A](a.md)\n- [B](UP.md)", "src/a.md": "{{#include UP.md}}"},
		"Word":           {"a.docx": word(outside+".png", paragraph("Text", run("A"), drawing(`r:link="linked"`)))},
	} {
		for file, text := range upload {
			if !strings.HasSuffix(file, ".docx") {
				upload[file] = names.Replace(text)
			}
		}
		b := read(t, upload)
		b.lacks("A", "Classified", "FILE")
		assert.NotEmpty(t, b.Warnings, name)
	}
	assert.Zero(t, requests.Load())
}

func TestLimitsAndAMissingPandocAreNamed(t *testing.T) {
	t.Parallel()
	needPandoc(t)
	long := files{"a.md": strings.Repeat("A *long* [text](#a) with $x^2$.\n\n", 20_000)}
	for want, c := range map[string]struct {
		config converter.Config
		files  files
		kind   fault.Kind
	}{
		"install no-such-pandoc (package pandoc": {converter.Config{Pandoc: "no-such-pandoc"}, long, fault.NotImplemented},
		"--max-convert-time":                     {converter.Config{Time: 50 * time.Millisecond}, long, fault.TooLarge},
		"--max-convert-memory":                   {converter.Config{Memory: 16 << 20}, long, fault.TooLarge},
		"does a.md include itself?":              {converter.Config{}, files{"a.md": "{{< include a.md >}}"}, fault.Invalid},
		"refs.bib":                               {converter.Config{}, files{"a.md": "[@a]", "refs.bib": "@book{a, title = {"}, fault.Invalid},
		"metadata.yml: line 2":                   {converter.Config{}, files{"a.md": "A", "metadata.yml": "title: A\nauthor: B: C"}, fault.Invalid},
	} {
		b, err := try(t, c.files, intake.Options{}, manuscripts.Format{Converter: c.config})
		assert.ErrorContains(t, err, want)
		assert.Equal(t, c.kind, fault.KindOf(err), want)
		assert.Zero(t, b.archive.Puts.Load())
	}
}
