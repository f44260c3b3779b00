// Package reading_test reads the site in a browser.
package reading_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/browsertest"
	"pressmark/internal/epubtest"
	"pressmark/internal/postgres/pgtest"
	"pressmark/internal/sample"
	"pressmark/internal/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

const (
	done     = "Done/Success"
	textbook = "/contents/" + sample.TextbookID
	issue    = "/issues/" + sample.IssueID
	volume   = "/volumes/" + sample.VolumeScans
	glossary = "/dictionaries/" + sample.GlossarySiglum
)

// demo serves one work of each kind.
func demo(t *testing.T) *servertest.Server {
	database := pgtest.URL(t)
	s := servertest.Launch(t, t.TempDir(), servertest.Command(t, "demo", "--database", database))
	s.Database = database
	s.NextResult()
	s.Idle()
	return s
}

// publish gives the address of the book's version.
func publish(c servertest.Client, book epubtest.Ordinary, fields ...string) string {
	return "/contents/" + c.Submit(book.Bytes(), fields...).Field("state", done).Str("books.0")
}

func upload(c servertest.Client, name string, content []byte, fields ...string) servertest.Reply {
	return c.Upload([]servertest.File{{Field: "file", Name: name, Content: content}}, fields...).Is(200)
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
