package turtle_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/turtle"
	"pressmark/internal/testkit/rdftest"
)

var (
	ex       = rdftest.Example.Term
	prefixes = rdf.Prefixes{"ex": string(rdftest.Example), "xsd": string(rdf.XSD), "rdf": string(rdf.RDF)}
)

func TestErrorsNameThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"<a:s> <a:p>\n  \"ཀཀ\" <a:o> .":            `line 2, column 8: expected ".", found "<a:o> ."`,
		"<a:s> ex:p 1 .":                           `line 1, column 7: the prefix "ex:" is not declared`,
		"<a:s> <a:p> \"open\n.":                    "line 1, column 13: this string is not closed",
		"@prefix : <#>.\n<a:s> <a:p> :o .":         `line 2, column 13: the prefix ":" stands for <#>, which is relative`,
		"@prefix x: <>. x:a:s <a:p> 1 .":           `line 1, column 16: the prefix "x:" stands for <>`,
		"@base <dir/>. <a:s> <a:p> 1, \"\"^^<t> .": "line 1, column 34: <t> is relative",
		"<s> <a:p> 1 .":                            "line 1, column 1: <s> is relative",
		"<a:s> <a:p> \"caf\xE9\" .":                "line 1, column 17: byte 0xE9 is not UTF-8",
		"<a:s> <a:p> " + strings.Repeat("(", 1e6):  "line 1, column 525: brackets are nested deeper than the nesting limit of 512",
	} {
		_, _, err := turtle.Read([]byte(text), turtle.Options{})
		assert.ErrorContains(t, err, want)
		assert.True(t, fault.Is(err, fault.Invalid))
	}
}

func TestARelativeIRIThatNoTripleUsesIsNoFault(t *testing.T) {
	for _, directive := range []string{"@prefix : <#>.", "@prefix : </#>.", "PREFIX n0: <./>", "@base <>.", "BASE <dir/>", "@prefix ex: <#>."} {
		g, declared, err := turtle.Read([]byte(directive+"\n@prefix ex: <"+string(rdftest.Example)+">.\nex:s ex:p ex:o."), turtle.Options{})
		require.NoError(t, err, directive)
		assert.True(t, g.Len() == 1 && g.Has(ex("s"), ex("p"), ex("o")), directive)
		assert.Equal(t, rdf.Prefixes{"ex": string(rdftest.Example)}, declared, directive)
	}
}

func TestMaxTriples(t *testing.T) {
	long := "<a:" + strings.Repeat("x", 10_000) + "/>"
	for _, text := range []string{
		"<a:s> <a:p> (" + strings.Repeat("1 ", 50) + ") .", "PREFIX : " + long + " :s :p :o .", "BASE " + long + " <s> <p> <o> .",
	} {
		_, _, err := turtle.Read([]byte(text), turtle.Options{MaxTriples: 100})
		assert.ErrorContains(t, err, "limit of 100 triples")
		_, _, err = turtle.Read([]byte(text), turtle.Options{MaxTriples: 200})
		assert.NoError(t, err)
	}
}

func TestOtherWaysOfSavingGiveTheSameGraph(t *testing.T) {
	const text = "# a comment\n<a:s> <a:p> '''ཀ\nཁ''' .\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for _, saved := range []string{"\uFEFF" + text, wide, "\xFF\xFE" + wide, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r")} {
		g, _, err := turtle.Read([]byte(saved), turtle.Options{})
		require.NoError(t, err)
		assert.Equal(t, []rdf.Triple{{S: rdf.IRI("a:s"), P: rdf.IRI("a:p"), O: rdf.String("ཀ\nཁ")}}, g.Triples())
	}
}

func TestWriteIsReadable(t *testing.T) {
	g := rdftest.Parse(t, `:s :year "1900"^^xsd:gYear; :name "b"@en, "a"; a :T; :list (1 true); :note [ :text "n" ] .`)
	assert.Equal(t, `@prefix ex: <http://example.org/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

ex:s
    a ex:T ;
    ex:list ( 1 true ) ;
    ex:name "a",
        "b"@en ;
    ex:note [
        ex:text "n"
    ] ;
    ex:year "1900"^^xsd:gYear .
`, string(turtle.Write(g, prefixes)))
}

func TestLongChainsAndListsCanBeReadBack(t *testing.T) {
	g := rdftest.Parse(t, ":s :p ("+strings.Repeat("1 ", 2000)+") .")
	for i := range 2000 {
		g.Add(rdf.Blank(fmt.Sprint("c", i)), ex("next"), rdf.Blank(fmt.Sprint("c", i+1)))
	}
	again, _, err := turtle.Read(turtle.Write(g, prefixes), turtle.Options{})
	require.NoError(t, err)
	assert.Equal(t, g.Len(), again.Len())
}

func randomTriples(r *rand.Rand) (triples []rdf.Triple) {
	pick := func(from ...string) string { return from[r.IntN(len(from))] }
	node := func() rdf.Term {
		if r.IntN(3) > 0 {
			return rdf.Blank(fmt.Sprint("n", r.IntN(6)))
		}
		return rdf.IRI(pick(rdf.Nil.Value, ex("a").Value, ex("a.").Value, ex("").Value, ex("-ཀ/%20").Value))
	}
	for range r.IntN(14) {
		t := rdf.Triple{S: node(), P: rdf.IRI(pick(rdf.First.Value, rdf.Rest.Value, rdf.Type.Value, ex("p").Value)), O: node()}
		text := pick("", "1", "-0.50", "true", `"`, `\`, "\r\n", "\x00", "ཀ𠀀") + pick("", "", `"""`, ".")
		switch r.IntN(6) {
		case 0:
			t.O = rdf.LangString(text, pick("", "en", "zh-Hani"))
		case 1:
			t.O = rdf.Typed(text, rdf.XSD.Term(pick("integer", "decimal", "boolean", "gYear")))
		case 2:
			t.P = rdf.First
			triples = append(triples, rdf.Triple{S: t.S, P: rdf.Rest, O: rdf.Nil})
		}
		triples = append(triples, t)
	}
	return triples
}

func TestRandomGraphsRoundTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		triples := randomTriples(r)
		d := &rdf.Dataset{Default: rdf.NewGraph(triples...)}
		requireRoundTrip(t, d, prefixes)
		r.Shuffle(len(triples), func(a, b int) { triples[a], triples[b] = triples[b], triples[a] })
		require.Equal(t, turtle.Write(d.Default, prefixes), turtle.Write(rdf.NewGraph(triples...), prefixes))
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(`@prefix : <a:> . BASE <http://b/c/> :s a <../d>; :p "x\u0041"@en, '''y'''^^:t, -1.5e3, (true [ :q _:z ]) .`))
	f.Add([]byte("PREFIX p: <a:>\nGRAPH p:g { p:s\\.x p:%41 [] } _:g { [ p:p () ] } # end"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, declared, err := turtle.ReadTriG(data, turtle.Options{})
		if err != nil {
			require.True(t, fault.Is(err, fault.Invalid))
			require.Regexp(t, `^line \d+, column \d+: `, err.Error())
			return
		}
		requireRoundTrip(t, d, declared)
	})
}
