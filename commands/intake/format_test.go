package intake_test

import (
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"io"
	"strings"
	"testing"

	"pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/library"
	"pressmark/commands/periodicals"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/epubtest"
)

const (
	ncc   = `<html><head><meta name="dc:title" content="Tides"/><meta name="ncc:files" content="2"/></head><body/></html>`
	sheet = "headword,article\ndeva,god\n"
	pdf   = "%PDF-1.7\n"
	issue = `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Tides</title></titleStmt>
		<publicationStmt><idno type="bmtnid">tides</idno></publicationStmt></fileDesc></teiHeader>
		<text><body><entry><form><orth>deva</orth></form></entry></body></text></TEI>`
)

func zipped(files epubtest.Files) string { return string(files.Zip()) }

func TestAnUploadIsJudgedAsAWholeInAnyOrderOfFormats(t *testing.T) {
	word := zipped(epubtest.Files{"word/document.xml": "<document/>", "word/embeddings/data.csv": sheet})
	bookWithAll := small()
	bookWithAll.Files = epubtest.Files{"a.png": epubtest.PNG(1), "data.csv": sheet, "figure.pdf": pdf, "ncc.html": ncc, "broken.zip": "PK\x03\x04"}
	a, b, c := periodicals.Format{MaxPixels: 1 << 20}, dictionaries.Format{}, library.Format{}
	for name, upload := range map[string]struct {
		files epubtest.Files
		want  content.Kind
	}{
		"an EPUB, whatever it holds":               {epubtest.Files{"a.epub": string(bookWithAll.Bytes())}, content.Book},
		"a talking book that holds a table":        {epubtest.Files{"a.zip": zipped(epubtest.Files{"a/ncc.html": ncc, "a/data.csv": sheet})}, content.Item},
		"the same, beside its PDF":                 {epubtest.Files{"a.zip": zipped(epubtest.Files{"ncc.html": ncc, "data.csv": sheet}), "a.pdf": pdf}, content.Item},
		"a Word document that holds a table":       {epubtest.Files{"a.docx": word}, content.Item},
		"a dictionary with its preface":            {epubtest.Files{"toy.csv": sheet, "preface.pdf": pdf, "notes.pdf": pdf}, content.Dictionary},
		"a dictionary beside a Word document":      {epubtest.Files{"toy.csv": sheet, "notes.docx": zipped(epubtest.Files{"word/document.xml": "<document/>"})}, content.Dictionary},
		"a magazine with an entry and attachments": {epubtest.Files{"tides.xml": issue, "index.csv": sheet, "tides.pdf": pdf, "notes.docx": word}, content.Magazine},
		"a PDF alone": {epubtest.Files{"a.pdf": pdf}, content.Item},
	} {
		for _, formats := range [][]intake.Format{{a, b, c}, {a, c, b}, {b, a, c}, {b, c, a}, {c, a, b}, {c, b, a}} {
			s, err := intaketest.New().ReadFiles(t.Context(), upload.files, intake.Options{Scheme: "iast"}, formats...)
			require.NoError(t, err, name)
			assert.Equal(t, upload.want, intaketest.Book(s).Kind, name)
		}
	}
}

func TestARefusalSaysWhatCanBeUploaded(t *testing.T) {
	for cause, files := range map[string]epubtest.Files{
		"a.txt: it cannot be published on its own. An upload is an EPUB, or a dictionary": {"a.txt": "text"},
		"a.epub: it is not a zip file. An upload is":                                      {"a.epub": "text"},
		"none of its 2 files can be published":                                            {"a.txt": "text", "b.txt": "text"},
		"holds an EPUB beside other files":                                                {"a.epub": string(small().Bytes()), "b.csv": sheet},
		"a.epub: OEBPS/content.opf has neither a spine":                                   {"a.epub": string(epubtest.Ordinary{Files: epubtest.Files{"b.csv": sheet}}.Bytes())},
	} {
		_, err := intaketest.New().ReadFiles(t.Context(), files, intake.Options{}, dictionaries.Format{})
		assert.ErrorContains(t, err, cause)
	}
}

// chapters converts text files into a book, a page for each.
type chapters struct{}

func (chapters) Name() string { return "text files" }

func (chapters) Recognizes(files []intake.File) bool { return strings.HasSuffix(files[0].Name, ".txt") }

func (chapters) Read(d intake.Draft, files []intake.File) error {
	var book epubtest.Ordinary
	for _, file := range files {
		book.Spine = append(book.Spine, epubtest.Item{Path: file.Name + ".xhtml", Title: file.Name, Body: "<p>" + string(file.Start(100)) + "</p>"})
	}
	return d.AddBook("converted.epub", func(w io.Writer) error { _, err := w.Write(book.Bytes()); return err })
}

func TestAFormatCanYieldABook(t *testing.T) {
	archive := intaketest.New()
	s, err := archive.ReadFiles(t.Context(), epubtest.Files{"a.txt": "High<script>x</script>", "b.txt": "Low"}, intake.Options{Title: "Tides"}, chapters{})
	require.NoError(t, err)
	assert.Equal(t, "a.txt | b.txt", outline(s))
	assert.Equal(t, []any{"Tides", "converted.epub", true}, []any{intaketest.Book(s).Metadata.Title, s.Original.Filename, s.Ordinary})
	assert.Contains(t, archive.Text(t, s.Works[0].Body), "<p>High</p>", "its pages are cleaned like any other")

	stored := archive.Puts.Load()
	_, err = archive.ReadFiles(t.Context(), epubtest.Files{"a.txt": "</div>"}, intake.Options{}, chapters{})
	assert.Equal(t, fault.Invalid, fault.KindOf(err))
	assert.Equal(t, stored, archive.Puts.Load())
}
