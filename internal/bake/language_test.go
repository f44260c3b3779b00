package bake_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

type example struct{ name, recipe, body, want string }

// agreements are cases on which the engine once differed from cnx-easybake.
var agreements = []example{
	{
		"an ::inside whose content gives nothing leaves the element empty",
		`p::inside { content: pending(none) }`, `<p>a</p>`, `<p></p>`,
	},
	{"a selector deferred twice never fires", `p:deferred::deferred { class: x }`, `<p/>`, `<p></p>`},
	{
		"a node with no group key gets an empty label",
		`b { move-to: m } p { content: pending(m); group-by: h|b, h|i }`, `<b>a</b><p/>`,
		`<p><div class="group-by"><span class="group-label"></span><b>a</b></div></p>`,
	},
	{
		"an empty key equals a missing one",
		`b, i { move-to: m } p { content: pending(m); group-by: h|i }`, `<b/><i><u/><q/></i><p/>`,
		`<i><u></u></i><p><b><q></q></b></p>`,
	},
	{
		"a node leaves its tail before its key is read",
		`p::outside { content: "0"; content: content(); group-by: h|b }`, `<p><b>b</b></p>`, `<div>0<p><b>b</b></p></div>`,
	},
	{
		"a node that merges is not moved into itself",
		`div { move-to: m } p { content: content() pending(m); group-by: h|b }`,
		`<div><p><b>a</b></p></div>`, `<div><p><b>a</b></p></div>`,
	},
	{
		"a plain rule sorts its element after clear() too",
		`b { move-to: m } i { move-to: t } p { content: pending(m) clear(t); sort-by: h|b }`,
		`<b>2</b><b>1</b><i/><p/>`, `<p><b>1</b><b>2</b></p>`,
	},
	{
		"any punctuation ends a value of string-set",
		`p { string-set: a "1" / b "2"; class: string(a) string(b) }`, `<p/>`, `<p class="12"></p>`,
	},
	{
		"attr() with an undeclared prefix gives and queues nothing",
		`p { class: attr(no|k, "x") } p::after { content: attr(no|k) }`, `<p k="1"/>`, `<p k="1" class=""></p>`,
	},
	{"container drops an undeclared prefix", `p { container: no|q }`, `<p/>`, `<q></q>`},
}

// corrections are cases on which cnx-easybake crashes or goes wrong.
var corrections = []example{
	{"a rule matches the root", `:root { string-set: s attr(lang) } p { content: string(s) }`, `<p/>`, `<p>en</p>`},
	{"first-letter() of nothing", `p { class: first-letter(content()) }`, `<p/>`, `<p class=""></p>`},
	{"the old pass property", `p { pass: 2; class: x }`, `<p/>`, `<p class="x"></p>`},
	{
		"the default pass and pass 0 run once each",
		`p:pass(0) { content: content() "0" } p { content: content() "d" }`, `<p/>`, `<p>d0</p>`,
	},
	{
		"target-counter() takes a style",
		`p { content: target-counter("#b", c, upper-roman) } b { counter-reset: c 1994 }`, `<p/><b id="b"/>`,
		`<p>MCMXCIV</p><b id="b"></b>`,
	},
	{
		":match() reads past comments and not past the element",
		`p:match(b) { class: x }`, `<p>a<!---->b</p><p>a</p>b`, `<p class="x">a<!---->b</p><p>a</p>b`,
	},
	{"spaces around a bucket", `b { move-to: m } p { content: pending( m ) }`, `<b/><p/>`, `<p><b></b></p>`},
	{"a wrapper that only moves", `b::after { move-to: m } p { content: pending(m) }`, `<b/><p/>`, `<b></b><p><div></div></p>`},
	{
		"sorting leaves the wrapper in its place",
		`p::after { content: "z"; sort-by: * }`, `<p><b>a</b></p>`, `<p><b>a</b><div>z</div></p>`,
	},
	{
		"sorting follows the element's language",
		`b { move-to: m } p:deferred { content: pending(m); sort-by: h|b }`,
		`<p lang="sv"><b>ä</b><b lang="de">z</b></p>`, `<p lang="sv"><b lang="de">z</b><b>ä</b></p>`,
	},
	{"a pattern is only data", `p:match("'\\) or \\('") { class: x }`, `<p>') or ('</p><p/>`, `<p class="x">') or ('</p><p></p>`},
	{
		"later passes see an element renamed with a prefix",
		`p { container: h|b } h|b:pass(1) { class: x }`, `<p/>`, `<b class="x"></b>`,
	},
	{"letter case", `P:FIRST-CHILD::AFTER { CLASS: ATTR(k); Attr-viewBox: x !IMPORTANT }`, `<p k="v"/>`, `<p k="v"><div class="v" viewBox="x"></div></p>`},
}

// rarities are parts of the language that the generated recipes leave out.
var rarities = []example{
	{
		"new elements take the default namespace of their place",
		`math::after, svg::after { container: g; content: "" }`,
		`<m:math xmlns:m="http://www.w3.org/1998/Math/MathML"/><svg xmlns="http://www.w3.org/2000/svg"/><q xmlns=""/>`,
		`<math xmlns="http://www.w3.org/1998/Math/MathML"><g xmlns="http://www.w3.org/1999/xhtml"></g></math>` +
			`<svg xmlns="http://www.w3.org/2000/svg"><g></g></svg><q xmlns=""></q>`,
	},
	{
		"links and controls",
		`a:link, input:checked { class: on } input:disabled { data-off: "" } a:hover { class: never }`,
		`<a/><a href=""/><input type="radio" checked=""/><fieldset disabled=""><input/></fieldset>`,
		`<a></a><a href="" class="on"></a><input type="radio" checked="" class="on"/><fieldset disabled=""><input data-off=""/></fieldset>`,
	},
	{
		"named passes run in string order",
		`p:pass(b) { content: content() "b" } p:pass(9):pass("10") { content: content() uuid() }`, `<p/>`,
		`<p>autobaked-1autobaked-2b</p>`,
	},
	{
		"an id that has left keeps its snapshot",
		`b { string-set: s "kept"; move-to: t } body::after { content: clear(t) } p:pass(1) { content: target-string("#b", s) }`,
		`<b id="b"/><p/>`, `<p>kept</p>`,
	},
}

func requireExample(t *testing.T, e example, run func(source, document []byte) ([]byte, error)) {
	t.Run(e.name, func(t *testing.T) {
		got, err := run([]byte(prefixes+e.recipe), page(e.body))
		require.NoError(t, err)
		require.Equal(t, e.want, bodyOf(t, got))
	})
}

func TestLanguage(t *testing.T) {
	for _, examples := range [][]example{agreements, corrections, rarities} {
		for _, e := range examples {
			requireExample(t, e, func(source, document []byte) ([]byte, error) { return run(t, source, document) })
		}
	}
}

func TestExpectedResultsAreEasybakes(t *testing.T) {
	original := startOracle(t)
	for _, examples := range [][]example{agreements, rarities} {
		for _, e := range examples {
			requireExample(t, e, func(source, document []byte) ([]byte, error) { return original.run(t, source, document) })
		}
	}
}

func TestTheRootCanBeWrapped(t *testing.T) {
	requireBakes(t, []byte(`a::outside { container: top } a::outside { container: middle }`),
		[]byte(`<a id="a">1<b/>2</a>`), []byte(`<top><middle><a id="a">1<b/>2</a></middle></top>`))
}
