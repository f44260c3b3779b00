package shacl_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/shacl"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/corpus"
)

const (
	mf        rdf.Namespace = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	sht       rdf.Namespace = "http://www.w3.org/ns/shacl-test#"
	suiteBase               = "http://example.org/suite/"
)

func TestW3CCore(t *testing.T) {
	files, graphs, ran := corpus.Suite(t, "shacl-core"), map[string]*rdf.Graph{}, 0
	for name, data := range files {
		g, _, err := turtle.Read(data, turtle.Options{Base: suiteBase + name})
		require.NoError(t, err, name)
		graphs[suiteBase+name] = g
	}
	for _, name := range slices.Sorted(maps.Keys(graphs)) {
		g := graphs[name]
		for _, test := range g.Subjects(rdf.Type, sht.Term("Validate")) {
			ran++
			t.Run(strings.TrimPrefix(name, suiteBase), func(t *testing.T) {
				action := g.Object(test, mf.Term("action"))
				shapes, err := shacl.Compile(graphs[g.Object(action, sht.Term("shapesGraph")).Value], shacl.Options{})
				require.NoError(t, err)
				report, err := shapes.Validate(graphs[g.Object(action, sht.Term("dataGraph")).Value])
				require.NoError(t, err)
				got, withMessages := report.Graph(), len(g.ByPredicate(shacl.SH.Term("resultMessage"))) > 0
				root := got.Subjects(rdf.Type, shacl.SH.Term("ValidationReport"))[0]
				assert.Equal(t, canonical(g, g.Object(test, mf.Term("result")), withMessages), canonical(got, root, withMessages))
			})
		}
	}
	assert.Equal(t, 98, ran)
}

// canonical writes a report without the labels of its blank nodes.
func canonical(g *rdf.Graph, node rdf.Term, withMessages bool) string {
	if !node.IsBlank() {
		return node.String()
	}
	var lines []string
	for _, t := range g.BySubject(node) {
		name := strings.TrimPrefix(t.P.Value, string(shacl.SH))
		switch {
		case name == "resultMessage" && !withMessages:
		case t.O.IsBlank() && (name == "focusNode" || name == "value" || name == "sourceShape"):
			lines = append(lines, name+" _")
		default:
			lines = append(lines, name+" "+canonical(g, t.O, withMessages))
		}
	}
	slices.Sort(lines)
	return "[\n" + strings.Join(lines, "\n") + "\n]"
}
