package rdf_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/format/rdf"
	"pressmark/internal/testkit/rdftest"
)

var ex = rdftest.Example.Term

func TestIndexesFollowChanges(t *testing.T) {
	g := rdftest.Parse(t, `:s :p :c, :a, :b, :a . :r :p :a .`)
	copied := g.Clone()
	g.Remove(ex("s"), ex("p"), ex("a"))
	g.Remove(ex("s"), ex("p"), ex("absent"))
	g.Set(ex("r"), ex("q"), rdf.Integer(1))

	assert.Equal(t, []rdf.Term{ex("b"), ex("c")}, g.Objects(ex("s"), ex("p")))
	assert.Equal(t, []rdf.Term{ex("r")}, g.Subjects(ex("p"), ex("a")))
	assert.Equal(t, []rdf.Term{ex("r"), ex("s")}, copied.Subjects(ex("p"), ex("a")))
	removed, added := rdf.Diff(copied, g)
	assert.Equal(t, []rdf.Triple{{S: ex("s"), P: ex("p"), O: ex("a")}}, removed)
	assert.Equal(t, []rdf.Triple{{S: ex("r"), P: ex("q"), O: rdf.Integer(1)}}, added)
}

func TestMergeKeepsBlankNodesApart(t *testing.T) {
	g := rdftest.Parse(t, `[] :p 1 .`)
	g.Merge(rdftest.Parse(t, `[] :p 2 .`))
	g.Merge(rdftest.Parse(t, `[] :p 3 .`))
	assert.Len(t, g.AllSubjects(), 3)
}

func TestLists(t *testing.T) {
	g := rdftest.Parse(t, `:s :p (2 1) . :circle rdf:first 1; rdf:rest :circle . :broken rdf:first 1 .`)
	members, ok := g.List(g.Object(ex("s"), ex("p")))
	assert.True(t, ok)
	assert.Equal(t, []rdf.Term{rdf.Integer(2), rdf.Integer(1)}, members)
	for _, head := range []string{"circle", "broken"} {
		_, ok := g.List(ex(head))
		assert.False(t, ok, head)
	}
}

func TestIsomorphism(t *testing.T) {
	ring := rdftest.Parse(t, `_:a :p _:b . _:b :p _:c . _:c :p _:d . _:d :p _:a .`)
	assert.True(t, rdf.Isomorphic(ring, rdftest.Parse(t, `_:x :p _:y . _:z :p _:w . _:y :p _:z . _:w :p _:x .`)))
	assert.False(t, rdf.Isomorphic(ring, rdftest.Parse(t, `_:a :p _:b . _:b :p _:a . _:c :p _:d . _:d :p _:c .`)))
	assert.False(t, rdf.Isomorphic(rdftest.Parse(t, `:s :p 1 .`), rdftest.Parse(t, `:s :p "1" .`)))
}

func TestFormatKeepsTextInItsPlace(t *testing.T) {
	prefixes := rdf.Prefixes{"ex": string(rdftest.Example)}
	assert.Equal(t, `"a"@und`, prefixes.Format(rdf.LangString("a", "en-")))
	assert.Equal(t, "ex:a.b", prefixes.Format(ex("a.b")))
	assert.Equal(t, "<http://example.org/a.>", prefixes.Format(ex("a.")))
	assert.Equal(t, "<http://example.org/a%3E%20b>", prefixes.Format(ex("a> b")))
	assert.Equal(t, `"a\"\n\u0000"@en`, prefixes.Format(rdf.LangString("a\"\n\x00", "en")))
}
