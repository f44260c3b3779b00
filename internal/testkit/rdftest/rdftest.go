// Package rdftest parses the graphs that tests write inline.
package rdftest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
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
