package export_test

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/domain/content"
	"pressmark/internal/bake"
	"pressmark/internal/format/markup"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/epubtest"
	"pressmark/workers/collate"
	"pressmark/workers/export"
)

func epubcheck(t *testing.T, file []byte) {
	t.Helper()
	program, err := exec.LookPath("epubcheck")
	if err != nil {
		t.Skip("skipped: epubcheck is not installed")
	}
	command := []string{program, saved(t, "book.epub", file)}
	// Debian installs the jar itself under the program's name.
	if start, err := os.ReadFile(program); err == nil && bytes.HasPrefix(start, []byte("PK")) {
		command = append([]string{"java", "-XX:TieredStopAtLevel=1", "-jar"}, command...)
	}
	report, _ := exec.Command(command[0], command[1:]...).CombinedOutput()
	assert.Contains(t, string(report), "No errors or warnings detected")
}

func TestUntidyMarkupPassesEpubcheck(t *testing.T) {
	t.Parallel()
	archive, source := publish(t, untidy())
	epubcheck(t, written(t, export.EPUB, archive, source))
}

func TestAnUntouchedExportIsAnIdenticalUpload(t *testing.T) {
	archive, source := publish(t, untidy())
	want, err := archive.Read(t.Context(), untidy(), intake.Options{})
	require.NoError(t, err)
	files := unzipped(t, written(t, export.EPUB, archive, source))
	again, err := archive.Read(t.Context(), files.Zip(), intake.Options{})
	require.NoError(t, err)
	assert.Equal(t, want.Works, again.Works)

	last := source.Contents[1].UUID
	edited := archive.Publish(t, files.Replace("EPUB/text/"+last.String()+".xhtml", "The end", "Finis").Zip(), intake.Options{})
	assert.Equal(t, want.UUIDs(), edited.UUIDs())
	assert.Contains(t, archive.Text(t, archive.Head(last).Body), "Finis")
}

func TestACNXBookComesBackWithItsIDs(t *testing.T) {
	archive, source := publish(t, epubtest.CNX{
		Publisher: "ada", Metadata: epubtest.Metadata{Holders: []string{"bo"}, Keywords: []string{"sea"}, Summary: "<p>A <b>b</b></p>"},
		Contents: []epubtest.Node{epubtest.Chapter("Part", epubtest.Page("", "One", `<p>Text<img src="../resources/a.png"/></p>`))},
		Files:    epubtest.Files{"a.png": epubtest.PNG(1)},
	}.Bytes())
	assertSameBook(t, archive, source)
	s := archive.Publish(t, written(t, export.EPUB, archive, source), intake.Options{})
	assert.Equal(t, []uuid.UUID{source.Contents[0].Contents[0].UUID, source.Work.UUID}, s.UUIDs())
}

// assertSameBook publishes an export in another archive, and compares.
func assertSameBook(t *testing.T, archive *intaketest.Archive, source export.Source) {
	t.Helper()
	elsewhere := intaketest.New()
	s := elsewhere.Publish(t, written(t, export.EPUB, archive, source), intake.Options{})
	assert.Empty(t, s.Warnings)
	book := intaketest.Book(s)
	assert.Equal(t, portable(source.Work.Metadata), portable(book.Metadata))
	assert.Equal(t, source.Work.Cover, book.Cover)
	assert.Equal(t, markup.Text(intaketest.Outline(source.Contents)), markup.Text(intaketest.Outline(book.Contents)))
	for i, leaf := range slices.Collect(content.Leaves(source.Contents)) {
		want, got := archive.Text(t, source.Bodies[leaf.UUID]), elsewhere.Text(t, s.Works[i].Body)
		if !strings.Contains(want, "<apply") && !strings.Contains(want, "<reln") && !strings.Contains(want, "<infinity") {
			require.Equal(t, letters(t, want), letters(t, got), leaf.Title)
		}
		require.Equal(t, strings.Count(want, `src="/resources/`), strings.Count(got, `src="/resources/`), leaf.Title)
	}
}

func letters(t *testing.T, document string) string {
	text, err := markup.PageText([]byte(document))
	require.NoError(t, err)
	return strings.Join(strings.Fields(text), "")
}

// portable is the metadata that does not depend on the server.
func portable(m content.Metadata) content.Metadata {
	credits := map[content.Role][]content.Person{}
	for role, people := range m.Credits {
		for _, person := range people {
			if role != content.Publisher {
				credits[role] = append(credits[role], content.Person{Name: person.Label(), ORCID: person.ORCID})
			}
		}
	}
	m.Credits, m.PrintStyle = credits, ""
	return m
}

// TestRealBooks also runs epubcheck, for some minutes, if PRESSMARK_TEST_EPUBCHECK is set.
func TestRealBooks(t *testing.T) {
	for _, name := range []string{
		"books/alice-epub2", "books/childrens-literature", "books/kusamakura-japanese", "books/linear-algebra-mathml",
		"books/moby-dick", "books/regime-arabic-rtl", "books/voyage-of-life-images", "books/cnx-new-book",
		"books/cnx-fixed-ids", "books/cnx-spam", "books/cnx-shared-1-book-a", "baking/books/statistics",
	} {
		t.Run(name, func(t *testing.T) {
			archive, source := publish(t, read(t, corpus.Path(t, name+".epub")))
			check(t, archive, source)
		})
	}
}

func TestBakedBooks(t *testing.T) {
	for name, path := range map[string]func(*testing.T) string{
		"textbook":   func(*testing.T) string { return "../../domain/recipe/builtin/textbook.css" },
		"statistics": func(t *testing.T) string { return corpus.Recipe(t, "statistics.css") },
	} {
		t.Run(name, func(t *testing.T) {
			archive, source := baked(t, corpus.Path(t, "baking/books/statistics.epub"), path(t))
			check(t, archive, source)
		})
	}
}

func baked(t *testing.T, book, recipe string) (*intaketest.Archive, export.Source) {
	r, err := bake.Compile(recipe, read(t, recipe))
	require.NoError(t, err)
	archive, source := publish(t, read(t, book))
	result, _, err := collate.Bake(t.Context(), archive, source.Work, source.Pages, r, collate.DefaultLimits())
	require.NoError(t, err)
	source.Contents = result.Contents
	for _, page := range result.Pages {
		source.Bodies[page.Ident.UUID] = page.Body
	}
	return archive, source
}

func check(t *testing.T, archive *intaketest.Archive, source export.Source) {
	assertSameBook(t, archive, source)
	if os.Getenv("PRESSMARK_TEST_EPUBCHECK") != "" {
		epubcheck(t, written(t, export.EPUB, archive, source))
	}
}

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}
