// Package reading_test reads the site in a browser.
package reading_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

const (
	done     = "Done/Success"
	textbook = "/contents/" + sample.TextbookID
	issue    = "/issues/" + sample.IssueID
	volume   = "/volumes/" + sample.VolumeScans
	glossary = "/dictionaries/" + sample.GlossarySiglum
)

// publish gives the address of the book's version.
func publish(c servertest.Client, book epubtest.Ordinary, fields ...string) string {
	return "/contents/" + c.Submit(book.Bytes(), fields...).Field("state", done).Str("books.0")
}

// onlyWork is the id of the one work that an upload holds.
func onlyWork(t *testing.T, uploaded servertest.Reply) string {
	ids := uploaded.Strs("mapping.@keys")
	require.Len(t, ids, 1)
	return ids[0]
}

func chapters(title string, bodies ...string) epubtest.Ordinary {
	book := epubtest.Ordinary{Identifier: "urn:example:" + title, Title: title}
	for i, body := range bodies {
		book.Spine = append(book.Spine, epubtest.Item{Title: []string{"One", "Two", "Three"}[i], Body: body})
	}
	return book
}

func style(b *browsertest.Tab, selector, property string) string {
	return browsertest.Eval[string](b, `getComputedStyle(document.querySelector(`+browsertest.Literal(selector)+`))[`+browsertest.Literal(property)+`]`)
}
