// Package bdrc_test checks the catalogue's rules against BDRC's own records and
// ontology. It reads the corpus, which the domain's tests may not.
package bdrc_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/domain/shapes"
	"pressmark/internal/format/rdf"
	"pressmark/internal/testkit/corpus"
)

// Some samples carry triples that a query derived, or that were made up for a test.
var notEdited = regexp.MustCompile(`/(hasOutline|hasPart|incorrectProperty|tmp/\w+)$`)

func TestSampleRecords(t *testing.T) {
	refused := map[string]bool{"P707-missing-name.nt": true, "P707-name-errors.nt": true, "P1019.nt": true, "MW21752.nt": true}
	lines := strings.Split(strings.TrimSpace(string(corpus.Catalog(t, "expected/index.tsv"))), "\n")
	all, err := focus.Load(shapes.Default())
	require.NoError(t, err)
	for _, line := range lines[1:] {
		cells := strings.Split(line, "\t")
		t.Run(cells[0], func(t *testing.T) {
			id, whole := record.ID(cells[2]), corpus.Graph(t, cells[1])
			shape, err := all.Of(id)
			require.NoError(t, err)
			cut := shape.Cut(whole, id)
			own := rdf.NewGraph(whole.BySubject(id.Term())...)
			own.AddAll(corpus.Graph(t, "expected/"+cells[0]).Triples())
			lost, _ := rdf.Diff(own, cut)
			for _, triple := range lost {
				assert.True(t, triple.S.IsBlank() || triple.O.IsBlank() || notEdited.MatchString(triple.P.Value), "lost %s", triple)
			}
			assert.GreaterOrEqual(t, cut.Len(), corpus.Graph(t, "expected/"+cells[0]).Len())
			err = shape.Check(cut, id)
			assert.Equal(t, refused[cells[0]], err != nil, "%v", err)
		})
	}
}

func TestInversesAreTheOntologys(t *testing.T) {
	ontology := corpus.Graph(t, "ontology/bdo.ttl")
	want := map[rdf.Term]rdf.Term{}
	for _, pair := range ontology.ByPredicate(rdf.OWL.Term("inverseOf")) {
		want[pair.S], want[pair.O] = pair.O, pair.S
	}
	for _, property := range ontology.Subjects(rdf.Type, rdf.OWL.Term("SymmetricProperty")) {
		want[property] = property
	}
	require.Equal(t, want, record.Inverses)
}
