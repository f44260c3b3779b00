// Package pgtest gives each test a database of its own on a real PostgreSQL:
// a private one, or the server that PRESSMARK_TEST_DATABASE names.
package pgtest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/jmoiron/sqlx"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"pressmark/internal/platform/postgres"
)

var (
	shared *server // set by Main
	start  = sync.OnceValue(func() error { return shared.start(context.Background()) })
)

// Main runs a package's tests and stops the server, if they used one. It then
// fails if tests that passed have leaked a goroutine. Call it from TestMain. It
// returns, so that the caller's own clean-up runs.
func Main(m *testing.M) {
	shared = &server{url: os.Getenv("PRESSMARK_TEST_DATABASE")}
	passed := m.Run() == 0
	err := shared.stop()
	if err == nil && passed {
		err = goleak.Find()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "after the tests:", err)
		os.Exit(1)
	}
}

// URL is the address of a new, empty database that lasts as long as the test.
func URL(t testing.TB) string {
	t.Helper()
	require.NotNil(t, shared, "call pgtest.Main from TestMain")
	require.NoError(t, start())
	name := "test_" + strings.ToLower(rand.Text())
	_, err := shared.admin.Exec(`CREATE DATABASE ` + name + ` TEMPLATE template0 ENCODING 'UTF8'`)
	require.NoError(t, err)
	t.Cleanup(func() {
		_, err := shared.admin.Exec(`DROP DATABASE ` + name + ` WITH (FORCE)`)
		require.NoError(t, err)
	})
	address, err := url.Parse(shared.url)
	require.NoError(t, err)
	address.Path = "/" + name
	return address.String()
}

// DB is a pool on a new, migrated database.
func DB(t testing.TB) *sqlx.DB {
	t.Helper()
	db, _ := Open(t)
	return db
}

// Open is DB, and also returns the address.
func Open(t testing.TB) (db *sqlx.DB, url string) {
	t.Helper()
	url = URL(t)
	db = Connect(t, url)
	require.NoError(t, postgres.Migrate(t.Context(), db))
	return db, url
}

// Connect is a pool that lasts as long as the test.
func Connect(t testing.TB, url string) *sqlx.DB {
	t.Helper()
	db, err := postgres.Open(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

// Dir is a temporary folder that can hold a private server. Under root,
// PostgreSQL's user may be unable to reach t.TempDir.
func Dir(t testing.TB) string {
	t.Helper()
	dir, err := reachableDir()
	require.NoError(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func reachableDir() (string, error) {
	parent := ""
	if os.Geteuid() == 0 {
		parent = "/tmp" // TMPDIR may lie in root's home
	}
	dir, err := os.MkdirTemp(parent, "pressmark-test-")
	if err != nil {
		return "", err
	}
	return dir, os.Chmod(dir, 0o711)
}
