package recipe

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/xmltree"
)

// oneColon lists the pseudo-elements that CSS also writes with one colon.
var oneColon = []string{"before", "after", "first-letter", "first-line"}

// pseudoSelector reads what follows a colon.
func (p *selectorParser) pseudoSelector(c *compound) {
	element := p.takeMark(":")
	if kind := p.rest.first().kind; kind != tokenWord && kind != tokenFunction {
		p.reject(`a name must follow ":"`)
	}
	name := p.take()
	name.text = strings.ToLower(name.text)
	switch {
	case element || name.kind == tokenWord && slices.Contains(oneColon, name.text):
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
		return inLanguage(strings.ToLower(p.argument()))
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
	return unescape(p.source.spelling(p.rest))
}

func (p *selectorParser) textMatches() condition {
	pattern, err := regexp.Compile(p.argument())
	if err != nil {
		p.reject(":match() cannot use this pattern: %v", err)
	}
	return func(b *baker, n *xmltree.Node) bool {
		b.checkTime()
		return pattern.MatchString(n.Text())
	}
}

var nthFormula = regexp.MustCompile(`^(?:([+-]?)(\d{0,9})n(?:\s*([+-])\s*(\d{1,9}))?|([+-]?\d{1,9}))$`)

// formula reads the "an+b" of :nth-child() and its kin.
func (p *selectorParser) formula() (step, offset int) {
	text := strings.ToLower(p.source.spelling(p.rest))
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
