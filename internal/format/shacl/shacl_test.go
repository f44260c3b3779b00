package shacl_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/shacl"
	"pressmark/internal/testkit/rdftest"
)

var ex = rdftest.Example.Term

func validate(t *testing.T, options shacl.Options, shapes, data string, also ...shacl.Target) (shacl.Report, error) {
	options.Prefixes = rdf.Prefixes{"": string(rdftest.Example), "xsd": string(rdf.XSD)}
	compiled, err := shacl.Compile(rdftest.Parse(t, shapes), options)
	if err != nil {
		return shacl.Report{}, err
	}
	return compiled.Validate(rdftest.Parse(t, data), also...)
}

func TestAnExtraTargetIsCheckedOnceAndExplained(t *testing.T) {
	const shapes = `:S sh:targetClass :T; sh:property [ sh:path [ sh:inversePath :about ]; sh:minCount 1 ],
		[ sh:path :born; sh:datatype xsd:date ], [ sh:path :name; sh:minCount 1; sh:message "Name fehlt"@de, "no name"@en ] .`
	for _, data := range []string{`:x :born "2023-02-29"^^xsd:date .`, `:x a :T; :born "2023-02-29"^^xsd:date .`} {
		report, err := validate(t, shacl.Options{}, shapes, data, shacl.Target{Shape: ex("S"), Node: ex("x")})
		require.NoError(t, err)
		var lines []string
		for _, r := range report.Results {
			lines = append(lines, r.Path+": "+r.Message)
		}
		assert.ElementsMatch(t, []string{
			"^:about: needs at least 1 value, and has 0", `:born: "2023-02-29"^^xsd:date must be a valid xsd:date`, ":name: no name",
		}, lines)
	}
}

const recursive = `:S sh:targetNode :n0; sh:nodeKind sh:IRI; sh:property [ sh:path :next; sh:node :S ] .`

func TestRecursionEnds(t *testing.T) {
	report, err := validate(t, shacl.Options{}, recursive, `:n0 :next :n1 . :n1 :next :n0 .`)
	require.NoError(t, err)
	assert.True(t, report.Conforms())

	report, err = validate(t, shacl.Options{}, recursive, `:n0 :next :n1 . :n1 :next :n0, 1 .`)
	require.NoError(t, err)
	assert.False(t, report.Conforms())
}

func TestLimitsAreNamed(t *testing.T) {
	var chain, clique strings.Builder
	for i := range 400 {
		fmt.Fprintf(&chain, ":n%d :next :n%d .\n", i, i+1)
		fmt.Fprintf(&clique, ":n%d :next :n%d .\n", i/20, i%20)
	}
	_, err := validate(t, shacl.Options{}, recursive, chain.String())
	assert.ErrorContains(t, err, "nesting limit of 512")
	_, err = validate(t, shacl.Options{MaxSteps: 10_000}, recursive, clique.String())
	assert.ErrorContains(t, err, "limit of 10000 steps")
	assert.True(t, fault.Is(err, fault.TooLarge))

	report, err := validate(t, shacl.Options{MaxResults: 3}, `:S sh:targetObjectsOf :next; sh:class :T .`, chain.String())
	require.NoError(t, err)
	assert.Len(t, report.Results, 3)
	assert.True(t, report.Truncated)
}

func TestABacktrackingPatternEnds(t *testing.T) {
	report, err := validate(t, shacl.Options{}, `:S sh:targetObjectsOf :p; sh:pattern "^(a+)+$" .`, `:x :p "`+strings.Repeat("a", 50_000)+`!" .`)
	require.NoError(t, err)
	assert.Len(t, report.Results, 1)
}

func TestIllFormedShapesAreRefused(t *testing.T) {
	for body, want := range map[string]string{
		`sh:in _:l . _:l rdf:first 1; rdf:rest _:l`:   "runs in a circle",
		`sh:path _:p . _:p sh:inversePath _:p`:        "its path is circular",
		`sh:path "p"`:                                 "is not a path",
		`sh:pattern "(a)\\1"`:                         "its pattern cannot be used",
		`sh:property [ sh:path :p; sh:minCount "x" ]`: `"x" is not a whole number`,
		`sh:sparql []`:                                "not part of SHACL Core",
	} {
		_, err := validate(t, shacl.Options{}, `:S a sh:NodeShape; `+body+` .`, "")
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, ":S")
		assert.True(t, fault.Is(err, fault.Invalid))
	}
}

func TestShapesCanBeShared(t *testing.T) {
	shapes, err := shacl.Compile(rdftest.Parse(t, recursive), shacl.Options{})
	require.NoError(t, err)
	data := rdftest.Parse(t, `:n0 :next 1, 2 .`)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			report, err := shapes.Validate(data)
			assert.NoError(t, err)
			assert.Len(t, report.Results, 2)
		})
	}
	group.Wait()
}
