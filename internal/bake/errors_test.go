package bake_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"pressmark/internal/bake"
	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
)

func compile(t testing.TB, source string) *bake.Recipe {
	t.Helper()
	r, err := bake.Compile("r.css", []byte(source))
	require.NoError(t, err)
	return r
}

func TestSyntaxErrorsNameTheirPlace(t *testing.T) {
	for source, want := range map[string]string{
		"p {\n  class: x;":          `line 1, column 3: "{" is never closed`,
		"p {}\n}":                   `line 2, column 1: this "}" closes nothing`,
		"p { content: 'a\n}":        "line 1, column 14: this string is not closed",
		"p {} /* a":                 "line 1, column 6: this comment is never closed",
		"p {}\nb":                   "line 2, column 1: this selector has no block",
		"é { class x }":             "line 1, column 5: a declaration is written",
		"p, {}":                     "line 1, column 4: a selector is missing",
		"p > {}":                    "line 1, column 4: the selector ends too early",
		"p $ b {}":                  `line 1, column 3: "$" cannot stand here`,
		"x|p {}":                    "line 1, column 1: the prefix x is not declared",
		"[a=1] {}":                  "line 1, column 4: one word or quoted string",
		"p::after b {}":             "line 1, column 9: nothing may follow the pseudo-element",
		"p:not(a b) {}":             "line 1, column 8: :not() takes one simple selector",
		"p:nth-child(x) {}":         "line 1, column 13: a formula",
		`p:match("(?=a)") {}`:       "line 1, column 9: :match() cannot use this pattern",
		"p { container: a b }":      `line 1, column 5: "a b" cannot be the name of an element`,
		"p { attr-xmlns: a }":       `line 1, column 5: "xmlns" cannot be the name of an attribute`,
		"p {\n sort-by: 'a >' }":    "line 2, column 11: in the quoted selector",
		"p {}\n\xe9":                "line 2, column 1: the byte 0xE9 is not text in UTF-8",
		strings.Repeat("(", 100000): "line 1, column 65: brackets are nested past the limit",
	} {
		_, err := bake.Compile("r.css", []byte(source))
		assert.ErrorContains(t, err, "r.css, "+want)
		assert.Equal(t, fault.Invalid, fault.KindOf(err), want)
	}
	_, err := bake.Compile("r.css", []byte(`p:match("`+strings.Repeat("a{1000}", 101)+`") {}`))
	assert.ErrorContains(t, err, "over the limit of 100000 parts")
	_, err = bake.Compile("r.css", make([]byte, bake.MaxSourceBytes+1))
	assert.Equal(t, fault.TooLarge, fault.KindOf(err))
}

func TestEveryEncodingOfARecipe(t *testing.T) {
	for _, charset := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		source, err := charset.NewEncoder().String("@charset \"ISO-8859-1\";\r\np {\r\n content: \"caf\\\r\né\";\r\n}\r\n")
		require.NoError(t, err)
		requireBakes(t, []byte(source), page("<p/>"), page("<p>café</p>"))
	}
}

func TestWarnings(t *testing.T) {
	r := compile(t, `p:hoverish, p::marker { colour: red }
		a { content: target-string(attr(href), s) nonesuch() }
		a { move-to: lost; node-set: spare }`)
	raised, err := r.Bake(t.Context(), parse(t, page(`<p id="p1"><a href="#gone"/><a href="#gone"/></p>`)), bake.Options{})
	require.NoError(t, err)
	require.Equal(t, `[r.css, line 1, column 25: the property colour is unknown `+
		`r.css, line 1, column 1: the selector is dropped: the pseudo-class :hoverish is unknown `+
		`r.css, line 1, column 13: the selector is dropped: the pseudo-element ::marker is unknown `+
		`r.css, line 2, column 45: the function nonesuch() is unknown]`, fmt.Sprint(r.Warnings()))
	require.Equal(t, `[r.css, line 2, column 7: the link target "#gone" is not in the document, at <a> inside <p id="p1"> on line 1 `+
		`r.css, line 3, column 7: the bucket lost is left with 2 unread; the first is from <a> inside <p id="p1"> on line 1]`, fmt.Sprint(raised))

	many := compile(t, strings.Repeat("p { colour: red }", 150)).Warnings()
	require.Len(t, many, 101)
	require.Equal(t, "50 more warnings are not listed", many[100].Message)
}

func TestFailuresNameTheLineAndTheElement(t *testing.T) {
	for source, want := range map[string]string{
		"p { move-to: m }\nb { content: pending(m) }":                        `line 2, column 5: cannot move <p id="p1"> on line 1 into itself, at <b> inside <p id="p1">`,
		"b { move-to: m }\np:deferred { content: pending(m); sort-by: x|b }": `line 2, column 35: cannot sort: the prefix x is not declared with @namespace, at <p id="p1">`,
		"p { content: none }\nb::outside { class: x }":                       `line 2, column 1: ::outside cannot wrap`,
	} {
		_, err := run(t, []byte(source), page(`<p id="p1"><b/></p>`))
		assert.ErrorContains(t, err, want)
		assert.Equal(t, fault.Invalid, fault.KindOf(err), want)
	}
}

func inManyPasses(rule string) (source string) {
	for pass := range 64 {
		source += fmt.Sprintf(":pass(%d)%s", pass, rule)
	}
	return source
}

func TestRunawayRecipesStopAtALimit(t *testing.T) {
	limits := bake.Limits{Nodes: 5000, Edits: 8000, Bytes: 1 << 20}
	for _, c := range []struct{ source, want string }{
		{inManyPasses("#p::after { content: content() }"), "limit of 5000 nodes"},
		{inManyPasses("#p { string-set: s 'x' string(s) string(s) }"), "limit of 1048576 bytes"},
		{inManyPasses("#p { content: 'x' first-letter(content()) first-letter(content()) }"), "limit of 1048576 bytes"},
		{inManyPasses("#p { class: 'x' attr(class) attr(class) }"), "limit of 1048576 bytes"},
		{"p {" + strings.Repeat("copy-to: m;", 100) + "content:" + strings.Repeat(" nodes(m)", 100) + "}", "limit of 8000 waiting edits"},
		{strings.Repeat("p::inside { class: x }", 600), "limit of 512 levels"},
		{strings.Repeat("p::inside { class: x }", 600) + "p { copy-to: m } body::after { content: pending(m) }", "limit of 512 levels"},
	} {
		_, err := bakeWithin(t, limits, []byte(c.source), page(`<p id="p"><b/></p>`))
		assert.ErrorContains(t, err, c.want)
		assert.Equal(t, fault.TooLarge, fault.KindOf(err), c.want)
	}
}

func TestTimeLimitAndCancellation(t *testing.T) {
	r := compile(t, "p { class: x }")
	_, err := r.Bake(t.Context(), parse(t, page("<p/>")), bake.Options{Limits: bake.Limits{Time: -time.Second}})
	require.ErrorContains(t, err, "time limit of -1s")
	require.Equal(t, fault.TooLarge, fault.KindOf(err))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = r.Bake(ctx, parse(t, page("<p/>")), bake.Options{})
	require.Equal(t, context.Canceled, err)
}

func TestOneRecipeBakesManyDocumentsAtOnce(t *testing.T) {
	r := compile(t, `b:nth-child(odd) { counter-increment: c; class: counter(c); move-to: m } p { content: pending(m); sort-by: *|b }`)
	var bakes sync.WaitGroup
	for range 8 {
		root := parse(t, page("<b>z</b><i/><b>a</b><p/>"))
		bakes.Go(func() {
			_, err := r.Bake(t.Context(), root, bake.Options{})
			assert.NoError(t, err)
			assert.Equal(t, `<i></i><p><b class="2">a</b><b class="1">z</b></p>`, xmltree.Inner(root.FirstChild))
		})
	}
	bakes.Wait()
}

func FuzzAnyRecipeGivesXMLOrAClearError(f *testing.F) {
	for seed := range uint64(50) {
		c := generate(seed)
		f.Add(prefixes+c.recipe(), seed)
	}
	f.Add(`* { move-to: m } *::outside { content: clear(m); move-to: m } :root:pass(1) { content: pending(m) }`, uint64(1))
	f.Fuzz(func(t *testing.T, source string, seed uint64) {
		baked, err := bakeWithin(t, bake.Limits{Nodes: 5000, Bytes: 1 << 20}, []byte(source), page(generate(seed).body))
		if err != nil {
			require.NotEqual(t, fault.Internal, fault.KindOf(err))
			return
		}
		parse(t, baked)
	})
}
