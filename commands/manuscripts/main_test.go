package manuscripts_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/commands/dictionaries"
	"pressmark/commands/intake"
	"pressmark/commands/intake/intaketest"
	"pressmark/commands/library"
	"pressmark/commands/manuscripts"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/testkit/epubtest"
)

type files = epubtest.Files

func needPandoc(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("pandoc"); err != nil {
		t.Skip("skipped: pandoc is not installed")
	}
}

// book is a manuscript that was read.
type book struct {
	publication.Submission
	t       *testing.T
	archive *intaketest.Archive
}

func try(t *testing.T, upload files, opts intake.Options, format manuscripts.Format) (book, error) {
	archive := intaketest.New()
	s, err := archive.ReadFiles(t.Context(), upload, opts, dictionaries.Format{}, library.Format{}, format)
	return book{s, t, archive}, err
}

// read sends the files as a browser sends a folder.
func read(t *testing.T, upload files) book {
	t.Helper()
	needPandoc(t)
	b, err := try(t, upload, intake.Options{As: intake.AsBook}, manuscripts.Format{})
	require.NoError(t, err)
	require.Empty(t, b.Problems)
	return b
}

func (b book) metadata() content.Metadata { return intaketest.Book(b.Submission).Metadata }

var sectionID = regexp.MustCompile(`#[^{}]*`)

func (b book) outline() string {
	return sectionID.ReplaceAllString(intaketest.Outline(intaketest.Book(b.Submission).Contents), "")
}

// page is the markup of the page with a title. Links name their pages by title, and files are all FILE.
func (b book) page(title string) (text string) {
	b.t.Helper()
	for _, work := range b.Works {
		if work.Kind == content.Page && work.Metadata.Title == title {
			text = b.archive.Text(b.t, work.Body)
		}
	}
	require.NotEmpty(b.t, text, "no page %q in %s", title, b.outline())
	for _, work := range b.Works {
		text = strings.ReplaceAll(text, "/contents/"+work.UUID.String(), work.Metadata.Title)
	}
	return regexp.MustCompile(`/resources/\w+`).ReplaceAllString(text, "FILE")
}

func (b book) shows(title string, texts ...string) book {
	b.t.Helper()
	for _, text := range texts {
		assert.Contains(b.t, b.page(title), text)
	}
	return b
}

func (b book) lacks(title string, texts ...string) book {
	b.t.Helper()
	for _, text := range texts {
		assert.NotContains(b.t, b.page(title), text)
	}
	return b
}

// warns requires exactly these warnings, each by a part of it.
func (b book) warns(parts ...string) book {
	b.t.Helper()
	for _, part := range parts {
		assert.Contains(b.t, strings.Join(b.Warnings, "\n"), part)
	}
	assert.Len(b.t, b.Warnings, len(parts))
	return b
}

// code lets a raw string hold backticks, as ´.
func code(text string) string { return strings.ReplaceAll(text, "´", "`") }
