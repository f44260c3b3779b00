package turtle_test

import (
	"bytes"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/corpus"
)

const mf rdf.Namespace = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"

func readTurtle(data []byte, options turtle.Options) (*rdf.Dataset, rdf.Prefixes, error) {
	g, prefixes, err := turtle.Read(data, options)
	return &rdf.Dataset{Default: g}, prefixes, err
}

func TestW3CTurtle(t *testing.T) { runSuite(t, "rdf-turtle", 313, readTurtle) }
func TestW3CTriG(t *testing.T)   { runSuite(t, "rdf-trig", 356, turtle.ReadTriG) }

func runSuite(t *testing.T, name string, size int, read func([]byte, turtle.Options) (*rdf.Dataset, rdf.Prefixes, error)) {
	files, base := corpus.Suite(t, name), "https://w3c.github.io/rdf-tests/rdf/rdf11/"+name+"/"
	manifest, _, err := turtle.Read(files[name+"/manifest.ttl"], turtle.Options{Base: base})
	require.NoError(t, err)
	entries, _ := manifest.List(manifest.ByPredicate(mf.Term("entries"))[0].O)
	require.Len(t, entries, size)
	for _, entry := range entries {
		action := manifest.Object(entry, mf.Term("action")).Value
		t.Run(path.Base(action), func(t *testing.T) {
			input, ok := files[name+"/"+path.Base(action)]
			require.True(t, ok)
			got, prefixes, err := read(input, turtle.Options{Base: action})
			if strings.Contains(manifest.Object(entry, rdf.Type).Value, "Negative") {
				assert.True(t, fault.Is(err, fault.Invalid))
				return
			}
			require.NoError(t, err)
			requireRoundTrip(t, got, prefixes)
			if result := manifest.Object(entry, mf.Term("result")); !result.IsZero() {
				assert.True(t, rdf.Isomorphic(flatten(got), flatten(readQuads(t, files[name+"/"+path.Base(result.Value)]))))
			}
		})
	}
}

// readQuads reads N-Quads by moving the fourth term of a line to the front.
func readQuads(t *testing.T, data []byte) *rdf.Dataset {
	var trig []byte
	for line := range bytes.Lines(data) {
		if _, _, err := turtle.Read(line, turtle.Options{}); err != nil {
			quad := strings.TrimRight(string(line), " .\r\n")
			cut := strings.LastIndexByte(quad, ' ')
			line = []byte(quad[cut:] + " { " + quad[:cut] + " }\n")
		}
		trig = append(trig, line...)
	}
	dataset, _, err := turtle.ReadTriG(trig, turtle.Options{})
	require.NoError(t, err)
	return dataset
}

// flatten makes one graph of a dataset, with a node for each named triple.
func flatten(d *rdf.Dataset) *rdf.Graph {
	g := d.Default.Clone()
	for name, named := range d.Named {
		for _, triple := range named.Triples() {
			quad := rdf.Blank(name.String() + triple.String())
			g.Add(quad, ex("graph"), name)
			g.Add(quad, ex("subject"), triple.S)
			g.Add(quad, triple.P, triple.O)
		}
	}
	return g
}

func requireRoundTrip(t *testing.T, d *rdf.Dataset, prefixes rdf.Prefixes) {
	t.Helper()
	for _, g := range append(slices.Collect(maps.Values(d.Named)), d.Default) {
		written := turtle.Write(g, prefixes)
		again, _, err := turtle.Read(written, turtle.Options{})
		require.NoError(t, err, "%s", written)
		require.True(t, rdf.Isomorphic(g, again), "%s", written)
	}
}
