package shacl_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/shacl"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/bench"
	"pressmark/internal/testkit/corpus"
)

// bdrcShapes joins the file of a top shape, such as PersonShape, with all that it imports.
func bdrcShapes(t testing.TB, top string) *rdf.Graph {
	names, err := filepath.Glob(corpus.Path(t, "catalog", "shapes", "*.ttl"))
	require.NoError(t, err)
	files := map[rdf.Term]*rdf.Graph{}
	for _, name := range names {
		g := corpus.Graph(t, "shapes/"+filepath.Base(name))
		files[g.Subjects(rdf.Type, rdf.OWLOntology)[0]] = g
	}
	all := corpus.Graph(t, "shapes/"+strings.ToLower(strings.TrimSuffix(top, "Shape"))+".shapes.ttl")
	delete(files, all.Subjects(rdf.Type, rdf.OWLOntology)[0])
	for imports := all.ByPredicate(rdf.OWLImports); len(imports) > 0; imports = all.ByPredicate(rdf.OWLImports) {
		if all.RemoveAll(imports[:1]); files[imports[0].O] != nil {
			all.Merge(files[imports[0].O])
			delete(files, imports[0].O)
		}
	}
	return all
}

func rowsOf(t *testing.T, name string) (rows [][]string) {
	for line := range strings.Lines(string(corpus.Catalog(t, name))) {
		rows = append(rows, strings.Split(strings.TrimSpace(line), "\t"))
	}
	return rows[1:]
}

func TestBDRCViolations(t *testing.T) {
	var got [][]string
	records := rowsOf(t, "expected/index.tsv")
	require.Len(t, records, 25)
	for _, record := range records {
		shapes, err := shacl.Compile(bdrcShapes(t, record[3]), shacl.Options{})
		require.NoError(t, err)
		report, err := shapes.Validate(corpus.Graph(t, "expected/"+record[0]))
		require.NoError(t, err)
		for _, r := range report.Results {
			got = append(got, []string{record[0], r.Focus.Value, r.Path, strings.TrimPrefix(r.Component.Value, string(shacl.SH))})
		}
	}
	assert.ElementsMatch(t, rowsOf(t, "expected/violations.tsv"), got)
}

// BenchmarkAgainstNode parses and validates one record, here and with npm's n3
// and rdf-validate-shacl. Both load the shapes once, and Node warms up first. It
// compares processor time, which other work on the machine disturbs least.
func BenchmarkAgainstNode(b *testing.B) {
	modules := corpus.From(b, "PRESSMARK_TEST_NODE_MODULES")
	for _, c := range []struct{ record, top string }{{"P1583", "PersonShape"}, {"MW21752", "InstanceShape"}, {"made-W12827", "ImageInstanceShape"}} {
		b.Run(c.record, func(b *testing.B) {
			graph := bdrcShapes(b, c.top)
			_, prefixes, err := turtle.Read(corpus.Catalog(b, "records/P707.ttl"), turtle.Options{})
			require.NoError(b, err)
			body := turtle.Write(corpus.Graph(b, "expected/"+c.record+".nt"), prefixes)
			theirs, theirResults := timeNode(b, modules, turtle.Write(graph, prefixes), body)
			ours, ourResults := timeOurs(b, graph, body)
			require.Equal(b, theirResults, ourResults)
			bench.Report(b, bench.Row{
				Work: "Validating the record " + c.record, Beside: "`n3` and `rdf-validate-shacl`",
				Ours: float64(ours.Microseconds()), Theirs: float64(theirs.Microseconds()), Unit: "µs",
			})
		})
	}
}

func timeOurs(b *testing.B, graph *rdf.Graph, body []byte) (each time.Duration, results int) {
	shapes, err := shacl.Compile(graph, shacl.Options{})
	require.NoError(b, err)
	start := processorTime(b)
	const rounds = 2000
	for range rounds {
		data, _, err := turtle.Read(body, turtle.Options{})
		require.NoError(b, err)
		report, err := shapes.Validate(data)
		require.NoError(b, err)
		results = len(report.Results)
	}
	return (processorTime(b) - start) / rounds, results
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func timeNode(b *testing.B, modules string, shapes, body []byte) (each time.Duration, results int) {
	shapesFile := filepath.Join(b.TempDir(), "shapes.ttl")
	require.NoError(b, os.WriteFile(shapesFile, shapes, 0o600))
	node := exec.CommandContext(b.Context(), "node", "testdata/validate.mjs", modules, shapesFile)
	node.Stdin, node.Stderr = bytes.NewReader(body), os.Stderr
	out, err := node.Output()
	require.NoError(b, err)
	elapsed, count, _ := strings.Cut(strings.TrimSpace(string(out)), " ")
	each, err = time.ParseDuration(elapsed)
	require.NoError(b, err)
	results, err = strconv.Atoi(count)
	require.NoError(b, err)
	return each, results
}
