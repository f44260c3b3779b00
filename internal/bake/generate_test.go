package bake_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// grammar gives the choices for each %name%. It steers around the faults of
// cnx-easybake that the engine corrects: no rule matches the root, no text for
// first-letter() is empty, no key fits a new wrapper, an edit precedes each move-to, and
// pass 0, :match() and containers with a prefix are left out.
var grammar = map[string][]string{
	"tag":   {"div", "p", "span", "b"},
	"text":  {"", "", "", " ", "a", "A", "b", "é", "10", "9", "a b", "ab", "_x", "&amp;"},
	"id":    {"i1", "i2", "i3", "i4"},
	"attrs": {"", "", ` id="%id%"`, ` class="x"`, ` class="x y" id="%id%"`, ` k="%text%"`, ` k="a-b" href="#%id%"`, ` e:k="n" class="y"`},

	"selector": {"%target%%when%%pseudo%"},
	"target": {
		"body", "body %compound%", "body %compound%", "body %compound%", "body > %compound%",
		"body %compound%%combinator%%compound%", "%tag%%combinator%%compound%",
	},
	"combinator": {" ", " ", " > ", " > ", " + ", " ~ "},
	"compound":   {"%tag%", "%tag%", "%tag%", "%tag%%simple%", "%simple%", "*", "h|%tag%", "%simple%%simple%"},
	"simple": {
		".x", ".y", "#%id%", "[k]", "[k=a]", "[k^=a]", "[k$=b]", "[k*=b]", "[k|=a]", "[k~=b]", "[e|k]", `[k=""]`,
		":not(.x)", ":not(%tag%)", ":not(:first-child)", ":not(h|p)", ":empty", ":lang(en)",
		":first-child", ":last-child", ":only-child", ":first-of-type", ":last-of-type", ":only-of-type",
		":nth-child(%formula%)", ":nth-last-child(%formula%)", ":nth-of-type(%formula%)", ":nth-last-of-type(%formula%)",
	},
	"formula": {"2", "odd", "even", "2n+1", "-n+2", "n", "3n - 1"},
	"when":    {"", "", "", ":deferred", ":pass(2)", ":pass(2)", ":pass(2):deferred", ":pass(10)"},
	"pseudo":  {"", "", "", "", "::before", "::after", "::after", ":after", "::inside", "::outside", "::deferred"},

	"declaration": {
		"content: %terms%", "content: %terms%", "content: %terms%", "content: %terms%",
		"data-m: m; move-to: %bucket%", "class: y; move-to: %bucket%", "copy-to: %bucket%", "node-set: %bucket%",
		"container: %tag%", "class: %value%", "class: x", "attr-k: %value%", "data-d: %value%", "attr-id: %id%",
		"counter-reset: %counter%", "counter-reset: c 3, d", "counter-increment: %counter%", "counter-increment: c -1 d 2",
		"string-set: %string% %value%", "string-set: s %value%, t %value%", "string-set: s %value% / t %value%",
		"content: %inserts%; %order%", "content: %inserts%; %order%",
	},
	"bucket":  {"m", "m", "n.o"},
	"counter": {"c", "d"},
	"string":  {"s", "t"},
	"terms":   {"%term%", "%term% %term%", "%term% %term% %term%"},
	"term":    {"%atom%", "%atom%", "content()", "content()", "%insert%", "%insert%", "clear(%bucket%)", "none", `""`},
	"inserts": {"%insert%", `"k" %insert%`, "%insert% %insert%", "content() %insert%", "%insert% clear(%bucket%)"},
	"insert":  {"pending(%bucket%)", "pending(%bucket%)", "nodes(%bucket%)"},
	"value":   {"%atom%", "%atom% %atom%", "%atom% word 7", "content()"},
	"atom": {
		`"t"`, `"\41 "`, "string(%string%)", `string(%string%, "none")`, "attr(k)", "attr(e|k)", "attr(no|k, x)", "attr(k, string(%string%))",
		"counter(%counter%)", "counter(%counter%, %style%)", `first-letter(attr(id, "Zy"))`, "uuid()",
		"target-counter(attr(href, '#i1'), %counter%)", `target-string("#%id%", %string%)`,
	},
	"style": {"upper-roman", "lower-alpha", "decimal-leading-zero", "unheard-of"},
	"order": {"sort-by: %key%%nocase%", "group-by: %key%%nocase%", "group-by: %key%, %key%%nocase%"},
	"key": {
		"h|%tag%", "h|%tag%", "span", "h|*", `"h|%tag%::first-letter"`, `"*::attr(k)"`, `"*::first-letter(k)"`,
		"h|%tag% > h|%tag%", ".x",
	},
	"nocase": {"", "", ", nocase"},
}

var placeholder = regexp.MustCompile(`%[a-z]+%`)

type generator struct{ *rand.Rand }

func (g generator) expand(template string) string {
	return placeholder.ReplaceAllStringFunc(template, func(name string) string {
		choices := grammar[strings.Trim(name, "%")]
		return g.expand(choices[g.IntN(len(choices))])
	})
}

// trial is a generated recipe and document.
type trial struct {
	rules [][]string // a selector, then declarations
	body  string
}

func generate(seed uint64) (t trial) {
	g := generator{rand.New(rand.NewPCG(seed, 0))}
	t.body = g.content(3)
	for range 1 + g.IntN(6) {
		rule := []string{g.expand("%selector%")}
		for range 1 + g.IntN(3) {
			rule = append(rule, g.expand("%declaration%"))
		}
		t.rules = append(t.rules, rule)
	}
	return t
}

func (g generator) content(depth int) string {
	markup := g.expand("%text%")
	for range g.IntN(depth+1) + depth/3 {
		if tag := g.expand("%tag%"); g.IntN(15) > 0 {
			markup += fmt.Sprintf("<%s%s>%s</%[1]s>", tag, g.expand("%attrs%"), g.content(depth-1))
		} else {
			markup += "<!--c-->"
		}
		markup += g.expand("%text%")
	}
	return markup
}

const prefixes = `@namespace h "http://www.w3.org/1999/xhtml"; @namespace e "urn:e"; `

func page(body string) []byte {
	return []byte(`<html xmlns="http://www.w3.org/1999/xhtml" xmlns:e="urn:e" lang="en"><body>` + body + `</body></html>`)
}

func (t trial) recipe() (source string) {
	for _, rule := range t.rules {
		source += fmt.Sprintf("%s { %s } ", rule[0], strings.Join(rule[1:], "; "))
	}
	return source
}
