package bake

import (
	"cmp"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/format/css"
	"pressmark/internal/format/xmltree"
)

// oneColon lists the pseudo-elements that CSS also writes with one colon.
var oneColon = []string{"before", "after", "first-letter", "first-line"}

// pseudoSelector reads what follows a colon.
func (p *selectorParser) pseudoSelector(c *compound) {
	element := p.takePunct(":")
	if kind := p.rest.first().kind; kind != tokenIdent && kind != tokenFunction {
		p.reject(`a name must follow ":"`)
	}
	name := p.take()
	name.text = strings.ToLower(name.text)
	switch {
	case element || name.kind == tokenIdent && slices.Contains(oneColon, name.text):
		p.pseudo = name
		p.specificity[byType]++
	case name.kind == tokenFunction && name.text == "not":
		p.within(name).negation(c)
	default:
		if test := p.pseudoClass(name); test != nil {
			c.conditions = append(c.conditions, test)
		}
		p.specificity[byClass]++
	}
}

func (p *selectorParser) negation(c *compound) {
	var inner compound
	start := len(p.rest)
	if p.typeSelector(&inner); len(p.rest) == start {
		p.simple(&inner)
	}
	if start == 0 || len(p.rest) > 0 || p.pseudo.kind != tokenEnd {
		p.reject(":not() takes one simple selector; chain several as :not(a):not(.b)")
	}
	if len(inner.has) == 1 {
		c.lacks = append(c.lacks, inner.has[0])
		return
	}
	c.conditions = append(c.conditions, func(b *baker, n *xmltree.Node) bool { return !b.matches(&inner, n) })
}

// pseudoClass returns nil for one that is always true.
func (p *selectorParser) pseudoClass(name token) condition {
	if name.kind == tokenFunction {
		return p.within(name).functionalClass(name.text)
	}
	test, known := pseudoClasses[name.text]
	switch {
	case name.text == "deferred":
		p.deferred = true
	case !known:
		p.unknown = name.text
	}
	return test
}

func (p *selectorParser) functionalClass(name string) condition {
	switch name {
	case "pass":
		p.passes = append(p.passes, p.argument())
	case "match":
		return p.textMatches()
	case "lang":
		want := strings.ToLower(p.argument())
		return func(_ *baker, n *xmltree.Node) bool { return dashPrefixed(strings.ToLower(languageOf(n)), want) }
	case "nth-child", "nth-last-child", "nth-of-type", "nth-last-of-type":
		step, offset := p.formula()
		return nth(step, offset, strings.Contains(name, "last"), strings.HasSuffix(name, "type"))
	default:
		p.unknown = name + "()"
	}
	return nil
}

// argument reads a string, or bare tokens without their backslashes.
func (p *selectorParser) argument() string {
	switch {
	case len(p.rest) == 0:
		p.reject("an argument is missing here")
	case len(p.rest) == 1 && p.rest[0].kind == tokenString:
		return p.rest[0].text
	}
	return css.Unescape(p.source.textOf(p.rest))
}

func (p *selectorParser) textMatches() condition {
	text := p.argument()
	if p.patterns[text] == nil {
		put(&p.patterns, text, p.compilePattern(text))
	}
	pattern := p.patterns[text]
	return func(b *baker, n *xmltree.Node) bool {
		b.checkTime()
		return pattern.MatchString(n.Text())
	}
}

// maxPatternSize bounds all patterns of a recipe together, as a few characters
// such as a{1000} compile to a large program.
const maxPatternSize = 100_000

func (p *selectorParser) compilePattern(text string) *regexp.Regexp {
	parsed, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		p.reject(":match() cannot use this pattern: %v", err)
	}
	if p.patternSize += sizeOf(parsed); p.patternSize > maxPatternSize {
		p.reject("the patterns of :match() are over the limit of %d parts in all", maxPatternSize)
	}
	return regexp.MustCompile(text)
}

func sizeOf(pattern *syntax.Regexp) int {
	size := 1 + len(pattern.Rune)/2
	for _, part := range pattern.Sub {
		size += sizeOf(part)
	}
	return size * max(1, pattern.Min, pattern.Max)
}

var nthFormula = regexp.MustCompile(`^(?:([+-]?)(\d{0,9})n(?:\s*([+-])\s*(\d{1,9}))?|([+-]?\d{1,9}))$`)

// formula reads the "an+b" of :nth-child() and its kin.
func (p *selectorParser) formula() (step, offset int) {
	text := strings.ToLower(p.source.textOf(p.rest))
	m := nthFormula.FindStringSubmatch(cmp.Or(map[string]string{"odd": "2n+1", "even": "2n"}[text], text))
	if m == nil {
		p.reject("a formula such as 2, odd or 3n+1 must stand here")
	}
	if m[5] == "" {
		step, _ = strconv.Atoi(m[1] + cmp.Or(m[2], "1"))
	}
	offset, _ = strconv.Atoi(cmp.Or(m[5], m[3]+m[4], "0"))
	return step, offset
}
