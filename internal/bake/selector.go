package bake

import (
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

// place is where a rule works: on the element, or on a wrapper made there.
// The values are in the order in which rules run.
type place uint8

const (
	onElement place = iota
	before
	after
	outside
	inside
	places
)

type selector struct {
	at          int
	compounds   []compound // each on an ancestor of the next one's element
	specificity [3]int     // ids, classes, types
	passes      []string
	deferred    bool
	pseudo      token
	place       place
	rule        *rule

	unknown    string // a pseudo-class that the language lacks
	undeclared string // a prefix, in a sort key
}

// stage orders the rules of one element.
func (s *selector) stage() place {
	if s.deferred {
		return places + s.place
	}
	return s.place
}

// compound is a compound selector: all the tests on one element. Sibling combinators are
// among its conditions, as siblings have the same ancestors.
type compound struct {
	child      bool // of the previous compound's element, and not any descendant
	has, lacks []feature
	conditions []condition
}

// condition is a test that depends on more than an element's own tag.
type condition func(*baker, *xmltree.Node) bool

const (
	byID = iota
	byClass
	byType
)

// maxCompounds bounds the recursion through sibling combinators.
const maxCompounds = 256

type selectorParser struct {
	*compiler
	*selector
	rest tokens
	end  int
	key  bool // in a sort key an unprefixed type has no namespace
}

// selectorList reads the selectors of a list that ends at the offset end.
func (c *compiler) selectorList(list tokens, end int, key bool) (selectors []*selector) {
	for _, part := range list.split(",") {
		if len(part) == 0 {
			c.source.reject(end, "a selector is missing before this place")
		}
		p := selectorParser{c, &selector{at: part[0].at}, part, part[len(part)-1].end, key}
		p.parse()
		selectors = append(selectors, p.selector)
	}
	return selectors
}

func (p *selectorParser) reject(format string, args ...any) {
	at := p.end
	if len(p.rest) > 0 {
		at = p.rest[0].at
	}
	p.source.reject(at, format, args...)
}

func (p *selectorParser) take() token {
	next := p.rest.first()
	p.rest = p.rest[min(1, len(p.rest)):]
	return next
}

func (p *selectorParser) takePunct(punct string) bool {
	return p.rest.first().isPunct(punct) && p.take().kind == tokenPunct
}

func (p *selectorParser) parse() {
	p.compounds = append(p.compounds, p.compound())
	for count := 1; len(p.rest) > 0; count++ {
		if p.pseudo.kind != tokenEnd {
			p.reject("nothing may follow the pseudo-element ::%s", p.pseudo.text)
		}
		if count == maxCompounds {
			p.reject("the selector is over the limit of %d parts", maxCompounds)
		}
		combinator := p.combinator()
		p.combine(combinator, p.compound())
	}
}

func (p *selectorParser) combinator() string {
	spaced := p.rest[0].kind == tokenSpace
	p.rest = p.rest.trim()
	if next := p.rest.first(); next.isPunct(">") || next.isPunct("+") || next.isPunct("~") {
		p.rest = p.rest[1:].trim()
		return next.text
	}
	if !spaced {
		p.reject("%q cannot stand here in a selector", p.source.textOf(p.rest[:1]))
	}
	return " "
}

func (p *selectorParser) combine(combinator string, next compound) {
	if combinator == " " || combinator == ">" {
		next.child = combinator == ">"
		p.compounds = append(p.compounds, next)
		return
	}
	last := &p.compounds[len(p.compounds)-1]
	sibling := *last
	next.child = sibling.child
	next.conditions = append(next.conditions, follows(&sibling, combinator == "+"))
	*last = next
}

func (p *selectorParser) compound() (c compound) {
	start := len(p.rest)
	p.typeSelector(&c)
	for more := true; more && p.pseudo.kind == tokenEnd; {
		more = p.simple(&c)
	}
	switch {
	case start == 0:
		p.reject("the selector ends too early")
	case start == len(p.rest):
		p.reject("%q cannot stand here in a selector", p.source.textOf(p.rest[:1]))
	}
	return c
}

func (p *selectorParser) typeSelector(c *compound) {
	space, prefixed := p.prefix()
	next := p.rest.first()
	if next.kind != tokenIdent && !next.isPunct("*") {
		if prefixed {
			p.reject(`a name must follow "|"`)
		}
		return
	}
	if p.take().kind == tokenIdent {
		c.has = append(c.has, p.features.named(strings.ToLower(next.text)))
		p.specificity[byType]++
	}
	if prefixed && space != anySpace || !prefixed && p.key && next.kind == tokenIdent {
		c.has = append(c.has, p.features.inSpace(space))
	}
}

// prefix reads "name|", "*|" or "|", if that comes next.
func (p *selectorParser) prefix() (space string, found bool) {
	if p.takePunct("|") {
		return "", true
	}
	if len(p.rest) < 2 || !p.rest[1].isPunct("|") || p.rest[0].kind != tokenIdent && !p.rest[0].isPunct("*") {
		return "", false
	}
	name := p.rest[0]
	space, declared := p.prefixes[name.text]
	switch {
	case name.isPunct("*"):
		space = anySpace
	case !declared && p.key:
		p.undeclared = name.text
	case !declared:
		p.reject("the prefix %s is not declared with @namespace", name.text)
	}
	p.rest = p.rest[2:]
	return space, true
}

// simple reads one simple selector other than a type, if one comes next.
func (p *selectorParser) simple(c *compound) bool {
	switch next := p.rest.first(); {
	case next.kind == tokenHash:
		p.require(c, byID, attributeTest{name: qualifiedName{local: "id"}, operator: "=", operand: p.take().text})
	case next.isBlock("["):
		p.require(c, byClass, p.within(p.take()).attribute())
	case p.takePunct("."):
		if p.rest.first().kind != tokenIdent {
			p.reject(`the name of a class must follow "."`)
		}
		p.require(c, byClass, attributeTest{name: qualifiedName{local: "class"}, operator: "~=", operand: p.take().text})
	case p.takePunct(":"):
		p.pseudoSelector(c)
	default:
		return false
	}
	return true
}

func (p *selectorParser) require(c *compound, weight int, test attributeTest) {
	c.has = append(c.has, p.features.attribute(test))
	p.specificity[weight]++
}

// within returns a parser of what a bracket or function holds.
func (p *selectorParser) within(t token) *selectorParser {
	return &selectorParser{p.compiler, p.selector, t.inside.trim(), t.end - 1, p.key}
}

func (p *selectorParser) attribute() (test attributeTest) {
	p.rest = p.rest.withoutSpace()
	test.name.space, _ = p.prefix()
	if p.rest.first().kind != tokenIdent {
		p.reject("the name of an attribute must stand here")
	}
	if test.name.local = strings.ToLower(p.take().text); len(p.rest) == 0 {
		return test
	}
	if !slices.ContainsFunc([]string{"=", "~=", "|=", "^=", "$=", "*="}, p.rest[0].isPunct) {
		p.reject("one of = ~= |= ^= $= *= must stand here")
	}
	test.operator = p.take().text
	if kind := p.rest.first().kind; kind != tokenIdent && kind != tokenString || len(p.rest) > 1 {
		p.reject("one word or quoted string must stand here")
	}
	test.operand = p.take().text
	return test
}
