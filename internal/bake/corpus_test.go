package bake_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/bake"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/testkit/corpus"
	"pressmark/internal/testkit/xmltest"
)

func read(t testing.TB, path string) []byte {
	t.Helper()
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	var r io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		r, err = gzip.NewReader(file)
		require.NoError(t, err)
	}
	data, err := io.ReadAll(r)
	require.NoError(t, err)
	return data
}

func parse(t testing.TB, document []byte) *xmltree.Node {
	t.Helper()
	root, err := xmltree.Parse(document, xmltree.Limits{})
	require.NoError(t, err)
	return root
}

// run goes from bytes to bytes, as the command does.
func run(t testing.TB, source, document []byte) ([]byte, error) {
	t.Helper()
	return bakeWithin(t, bake.Limits{}, source, document)
}

func bakeWithin(t testing.TB, limits bake.Limits, source, document []byte) ([]byte, error) {
	t.Helper()
	r, err := bake.Compile("test.css", source)
	if err != nil {
		return nil, err
	}
	root := parse(t, document)
	if _, err := r.Bake(t.Context(), root, bake.Options{RepeatableIDs: true, Limits: limits}); err != nil {
		return nil, err
	}
	return xmltree.Document(root), nil
}

func requireBakes(t *testing.T, source, document, want []byte) {
	t.Helper()
	got, err := run(t, source, document)
	require.NoError(t, err)
	require.Empty(t, xmltest.Diff(parse(t, want), parse(t, got)))
}

func TestReferenceCases(t *testing.T) {
	folders, err := filepath.Glob(corpus.Path(t, "baking", "cases", "*"))
	require.NoError(t, err)
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			file := func(name string) []byte { return read(t, filepath.Join(folder, name)) }
			requireBakes(t, file("ruleset.css"), file("input.xhtml"), file("expected.xhtml"))
		})
	}
}

func TestStatisticsBooks(t *testing.T) {
	for _, book := range []string{"statistics-ch1-2", "statistics"} {
		t.Run(book, func(t *testing.T) {
			path := corpus.Path(t, "baking", "books", book)
			requireBakes(t, read(t, corpus.Recipe(t, "statistics.css")), read(t, path+".raw.xhtml.gz"), read(t, path+".baked.xhtml.gz"))
		})
	}
}
