// Package backup_test drives the built binary through backup, restore, verify,
// collect and the erasure of a user.
package backup_test

import (
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"

	"pressmark/internal/epubtest"
	"pressmark/internal/postgres"
	"pressmark/internal/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type object = servertest.Object

const done = "Done/Success"

// noBrowser keeps PDFs from appearing while a test compares.
var noBrowser = []string{"--chromium", "/no/such/browser"}

func book(title, text string) []byte {
	return epubtest.Ordinary{Identifier: title, Title: title, Spine: []epubtest.Item{{Title: "One", Body: "<p>" + text + "</p>"}}}.Bytes()
}

// publish returns the book's uuid.
func publish(c servertest.Client, epub []byte, fields ...string) string {
	return c.Submit(epub, fields...).Is(200).Field("state", done).Str("books.0")[:36]
}

func connect(t *testing.T, url string) *sqlx.DB {
	t.Helper()
	db, err := postgres.Open(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}
