package shapes_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/domain/shapes"
	"pressmark/internal/format/rdf"
	"pressmark/internal/testkit/rdftest"
)

func shapeOf(t *testing.T, id record.ID) *focus.Shape {
	all, err := focus.Load(shapes.Default())
	require.NoError(t, err)
	shape, err := all.Of(id)
	require.NoError(t, err)
	return shape
}

func TestEveryTypeNeedsATypeAndAStatus(t *testing.T) {
	for id, class := range map[record.ID]string{
		"P1": "Person; bdo:personName bdr:NM1 . bdr:NM1 a bdo:PersonName; rdfs:label 'ka'@en", "G1": "Place", "T1": "Topic", "R1": "Role",
		"C1": "Corporation", "PR1": "Collection", "WA1": "Work", "WAS1": "SerialWork", "MW1": "Instance", "W1": "ImageInstance", "IE1": "EtextInstance",
	} {
		shape := shapeOf(t, id)
		g := rdftest.Parse(t, "bda:X a adm:AdminData; adm:status bda:StatusReleased; adm:adminAbout "+id.QName()+" . "+
			id.QName()+" skos:prefLabel 'ka'@en; a bdo:"+class+" .")
		assert.NoError(t, shape.Check(g, id))
		for _, needed := range g.Triples() {
			if needed.P == rdf.Type || strings.HasSuffix(needed.P.Value, "/status") {
				lacking := g.Clone()
				lacking.Remove(needed.S, needed.P, needed.O)
				assert.Error(t, shape.Check(lacking, id), "without %s", needed)
			}
		}
	}
}
