package focus_test

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/domain/focus"
	"pressmark/internal/fault"
	"pressmark/internal/testkit/rdftest"
)

const prefixes = `PREFIX : <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX bds: <http://purl.bdrc.io/ontology/shapes/core/> PREFIX rde: <https://github.com/buda-base/rdf-document-editor/>
`

// A person has names, which belong to the record, and teachers, which do not.
const (
	personShape = `:person a owl:Ontology; owl:imports :names .
bds:PersonShape a sh:NodeShape; sh:property
	[ sh:path :name; sh:minCount 1; rde:propertyShapeType rde:InternalShape ], [ sh:path :teacher ], [ sh:path [ sh:inversePath :about ] ] .`
	nameShape = `:names a owl:Ontology . :NameShape a sh:NodeShape; sh:targetObjectsOf :name; sh:property [ sh:path :text; sh:maxCount 1 ] .`
)

func folder(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i := 0; i < len(namesAndTexts); i += 2 {
		files[namesAndTexts[i]] = &fstest.MapFile{Data: []byte(prefixes + namesAndTexts[i+1])}
	}
	return files
}

func person(t *testing.T) *focus.Shape {
	shapes, err := focus.Load(folder("person.shapes.ttl", personShape, "names.ttl", nameShape))
	require.NoError(t, err)
	_, err = shapes.Of("G1")
	require.True(t, fault.Is(err, fault.NotFound), "no file is named for places")
	shape, err := shapes.Of("P1")
	require.NoError(t, err)
	return shape
}

const (
	inFocus = `bdr:P1 :name :n1; :teacher bdr:P2 . :n1 :text "Ada" . :note :about bdr:P1 . `
	outside = `bdr:P1 :derived 1 . bdr:P2 :text "A teacher" . :note :text "A note" . `
)

func TestCutFollowsOnlyTheNodesThatBelongToTheRecord(t *testing.T) {
	cut := person(t).Cut(rdftest.Parse(t, inFocus+outside), "P1")
	assert.Equal(t, rdftest.Parse(t, inFocus).Triples(), cut.Triples())
}

func TestCheck(t *testing.T) {
	shape := person(t)
	require.NoError(t, shape.Check(rdftest.Parse(t, inFocus), "P1"))
	for body, refusal := range map[string]string{
		inFocus + `bdr:P1 :derived 1 .`: "has no place for these triples",
		inFocus + `:n1 :text "Lady" .`:  "MaxCountConstraintComponent",
		`bdr:P1 :teacher bdr:P2 .`:      "MinCountConstraintComponent",
	} {
		err := shape.Check(rdftest.Parse(t, body), "P1")
		assert.ErrorContains(t, err, refusal)
		assert.True(t, fault.Is(err, fault.Invalid), body)
	}
}

func TestReplace(t *testing.T) {
	for name, c := range map[string]struct{ given, when, then string }{
		"a save keeps what the form does not show": {
			`bdr:P1 :name :n1; :derived 1 . :n1 :text "Ada"; :derived 2 .`, `bdr:P1 :name :n1 . :n1 :text "Lady" .`,
			`bdr:P1 :name :n1; :derived 1 . :n1 :text "Lady"; :derived 2 .`,
		},
		"a removed node loses its hidden triples too": {
			`bdr:P1 :name :n1 . :n1 :text "Ada"; :source :s1 . :s1 :text "A book" .`, `bdr:P1 :name :n2 . :n2 :text "Lady" .`,
			`bdr:P1 :name :n2 . :n2 :text "Lady" .`,
		},
		"a removed link leaves its target alone": {
			`bdr:P1 :name :n1; :teacher bdr:P2 . bdr:P2 :text "A teacher" .`, `bdr:P1 :name :n1 .`,
			`bdr:P1 :name :n1 . bdr:P2 :text "A teacher" .`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			stored := rdftest.Parse(t, c.given)
			person(t).Replace(stored, rdftest.Parse(t, c.when), "P1")
			assert.Equal(t, rdftest.Parse(t, c.then).Triples(), stored.Triples())
		})
	}
}

func TestLoadSaysWhatAFolderLacks(t *testing.T) {
	for problem, files := range map[string]fstest.MapFS{
		"no file that is named for a type":      folder("names.ttl", nameShape),
		"no file in the folder is that owl:Ont": folder("person.shapes.ttl", personShape),
		"person.shapes.ttl: it does not define": folder("person.shapes.ttl", nameShape),
		"broken.ttl: ":                          folder("broken.ttl", "no Turtle"),
	} {
		_, err := focus.Load(files)
		assert.ErrorContains(t, err, problem)
	}
}
