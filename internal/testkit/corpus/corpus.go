// Package corpus finds test data that is kept outside the repository.
package corpus

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
)

// Path joins elem to the folder of real books and baking cases that
// PRESSMARK_CORPUS names, or skips the test.
func Path(t testing.TB, elem ...string) string {
	t.Helper()
	return From(t, "PRESSMARK_CORPUS", elem...)
}

// Recipe is the path of a production recipe in the folder that
// PRESSMARK_TEST_RECIPES names, or skips the test.
func Recipe(t testing.TB, name string) string {
	t.Helper()
	return From(t, "PRESSMARK_TEST_RECIPES", name)
}

// From joins elem to the path in an environment variable, or skips the test.
func From(t testing.TB, variable string, elem ...string) string {
	t.Helper()
	root := os.Getenv(variable)
	if root == "" {
		t.Skipf("skipped: %s is not set", variable)
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

// Catalog reads a file of the corpus's catalogue, or skips the test.
func Catalog(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, "catalog", name))
	require.NoError(t, err)
	return data
}

// Graph reads a Turtle or TriG file of the corpus's catalogue as one graph.
func Graph(t testing.TB, name string) *rdf.Graph {
	t.Helper()
	dataset, _, err := turtle.ReadTriG(Catalog(t, name), turtle.Options{})
	require.NoError(t, err, name)
	for _, g := range dataset.Named {
		dataset.Default.AddAll(g.Triples())
	}
	return dataset.Default
}

// Suite unpacks one of the W3C's suites into memory.
func Suite(t testing.TB, name string) map[string][]byte {
	t.Helper()
	file, err := os.Open(Path(t, "catalog", "w3c", name+".tar.gz"))
	require.NoError(t, err)
	defer file.Close()
	unzipped, err := gzip.NewReader(file)
	require.NoError(t, err)
	files := map[string][]byte{}
	for archive := tar.NewReader(unzipped); ; {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		require.NoError(t, err)
		files[entry.Name], err = io.ReadAll(archive)
		require.NoError(t, err)
	}
}
