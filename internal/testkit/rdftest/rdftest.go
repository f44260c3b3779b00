// Package rdftest reads graphs and the W3C's test suites for tests.
package rdftest

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/corpus"
)

// Example is the namespace of the empty prefix in Parse.
const Example rdf.Namespace = "http://example.org/"

const header = `PREFIX : <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX bdr: <http://purl.bdrc.io/resource/> PREFIX bdo: <http://purl.bdrc.io/ontology/core/>
PREFIX bda: <http://purl.bdrc.io/admindata/> PREFIX adm: <http://purl.bdrc.io/ontology/admin/>
PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>
`

// Parse reads Turtle in which the usual prefixes need no declaration.
func Parse(t testing.TB, text string) *rdf.Graph {
	t.Helper()
	g, _, err := turtle.Read([]byte(header+text), turtle.Options{})
	require.NoError(t, err)
	return g
}

// Bytes reads a file of the corpus's catalogue, or skips the test.
func Bytes(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(corpus.Path(t, "catalog", name))
	require.NoError(t, err)
	return data
}

// Sample reads a Turtle or TriG file of the corpus's catalogue as one graph.
func Sample(t testing.TB, name string) *rdf.Graph {
	t.Helper()
	dataset, _, err := turtle.ReadTriG(Bytes(t, name), turtle.Options{})
	require.NoError(t, err, name)
	for _, g := range dataset.Named {
		dataset.Default.AddAll(g.Triples())
	}
	return dataset.Default
}

// Suite unpacks one of the W3C's suites into memory.
func Suite(t testing.TB, name string) map[string][]byte {
	t.Helper()
	file, err := os.Open(corpus.Path(t, "catalog", "w3c", name+".tar.gz"))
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
