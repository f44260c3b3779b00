// Package backup_test drives the built binary through backup, restore, verify,
// collect and the erasure of a user.
package backup_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/esdbtest"
	"pressmark/internal/testkit/pgtest"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type object = servertest.Object

const (
	done       = "Done/Success"
	purgedText = "A claim took this down."
)

// noBrowser keeps PDFs from appearing while a test compares.
var noBrowser = []string{"--chromium", "/no/such/browser"}

func book(title, text string) []byte {
	return epubtest.Ordinary{Identifier: title, Title: title, Spine: []epubtest.Item{{Title: "One", Body: "<p>" + text + "</p>"}}}.Bytes()
}

// publish returns the book's uuid.
func publish(c servertest.Client, epub []byte) string {
	return c.Submit(epub).Is(200).Field("state", done).Str("books.0")[:36]
}

// storage is where a site is kept.
type storage struct{ data, database, eventStore string }

func inPostgres(t *testing.T) storage { return storage{data: t.TempDir(), database: pgtest.URL(t)} }

func inEventStore(t *testing.T) storage {
	return storage{data: t.TempDir(), database: pgtest.URL(t), eventStore: esdbtest.URL(t)}
}

func (st storage) flags() []string {
	return []string{"--data", st.data, "--database", st.database, "--event-store", st.eventStore}
}

func (st storage) serve(t *testing.T, flags ...string) *servertest.Server {
	t.Helper()
	return servertest.StartOn(t, st.data, st.database, slices.Concat(flags, noBrowser, []string{"--event-store", st.eventStore})...)
}

// run requires success, and returns the result.
func (st storage) run(t *testing.T, args ...string) gjson.Result {
	t.Helper()
	out, errs, err := servertest.Run(t, slices.Concat(args, st.flags(), []string{"--json"})...)
	require.NoError(t, err, "%s%s", out, errs)
	return gjson.Parse(out)
}

// refuse requires failure, and returns all that was printed.
func (st storage) refuse(t *testing.T, args ...string) string {
	t.Helper()
	out, errs, err := servertest.Run(t, slices.Concat(args, st.flags())...)
	require.Error(t, err, "%s%s", out, errs)
	return out + errs
}

func (st storage) backUp(t *testing.T, flags ...string) (file string) {
	t.Helper()
	file = filepath.Join(t.TempDir(), "press.zip")
	st.run(t, append([]string{"backup", file}, flags...)...)
	return file
}

func (st storage) blobFile(hash blob.Hash) string {
	return filepath.Join(st.data, "blobs", string(hash[:2]), string(hash))
}

// keepKey puts back the admin.key that no backup holds.
func (st storage) keepKey(t *testing.T, from *servertest.Server) {
	require.NoError(t, os.WriteFile(filepath.Join(st.data, "admin.key"), []byte(from.Admin.Secret()), 0o600))
}

func flipByte(t *testing.T, path string) {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	data[len(data)/2] ^= 1
	require.NoError(t, os.WriteFile(path, data, 0o600))
}
