package turtle

import (
	"strconv"
	"strings"

	"pressmark/internal/format/rdf"
)

type parser struct {
	scanner
	trig                bool
	base                string
	depth, maxNesting   int
	triples, maxTriples int
	prefixes            rdf.Prefixes
	names               map[string]rdf.Term // prefixed names already expanded
	blanks              map[string]string
	blankCount          int
	dataset             *rdf.Dataset
	graph               *rdf.Graph
	tally               *tally // if set, takes the triples
}

func (p *parser) document() {
	for p.skip(); !p.done(); p.skip() {
		p.graph = p.dataset.Default
		if !p.directive() {
			p.block()
		}
	}
}

func (p *parser) directive() bool {
	switch {
	case p.atKeyword("@prefix"):
		p.prefix()
		p.expect('.')
	case p.atKeyword("@base"):
		p.setBase()
		p.expect('.')
	case p.keyword("PREFIX", strings.EqualFold):
		p.prefix()
	case p.keyword("BASE", strings.EqualFold):
		p.setBase()
	default:
		return false
	}
	return true
}

// setBase ignores a relative base that nothing resolves.
func (p *parser) setBase() {
	if base := p.iriRef(); hasScheme(base) {
		p.base = base
	}
}

func (p *parser) prefix() {
	p.skip()
	name := p.prefixName()
	if !p.take(':') {
		p.expected("a prefix that ends in a colon")
	}
	p.prefixes[name] = p.iriRef() // may stay relative, which is a fault only in a name that uses it
	if len(p.names) > 0 {
		p.names = map[string]rdf.Term{}
	}
}

func (p *parser) block() {
	switch {
	case p.trig && p.peek() == '{':
		p.wrappedGraph()
	case p.trig && p.keyword("GRAPH", strings.EqualFold):
		p.graph = p.dataset.Graph(p.graphName())
		p.wrappedGraph()
	default:
		subject, form := p.subject()
		if p.trig && form == label && p.next() == '{' {
			p.graph = p.dataset.Graph(subject)
			p.wrappedGraph()
			return
		}
		p.describe(subject, form)
		p.expect('.')
	}
}

func (p *parser) graphName() rdf.Term {
	p.skip()
	start := p.pos
	name, form := p.subject()
	if form != label {
		p.failAt(start, "a graph is named by an IRI or a blank node")
	}
	return name
}

func (p *parser) wrappedGraph() {
	p.expect('{')
	for p.next() != '}' && !p.done() {
		if p.describe(p.subject()); !p.accept('.') {
			break
		}
	}
	p.expect('}')
}

// subjectForm is how a subject was written, which decides what may follow it.
type subjectForm int

const (
	label subjectForm = iota
	collection
	propertyList
)

func (p *parser) subject() (rdf.Term, subjectForm) {
	switch p.next() {
	case '[':
		return p.brackets()
	case '(':
		return p.collection(), collection
	case '_':
		return p.labelledBlank(), label
	}
	return p.iri("a subject"), label
}

func (p *parser) describe(subject rdf.Term, form subjectForm) {
	if form != propertyList || !p.atEndOfProperties() {
		p.properties(subject)
	}
}

func (p *parser) atEndOfProperties() bool {
	c := p.next()
	return c == '.' || c == ']' || c == '}' || p.done()
}

func (p *parser) properties(subject rdf.Term) {
	for {
		predicate := rdf.Type
		if p.next() != 'a' || !p.keyword("a", equal) {
			predicate = p.iri("a predicate")
		}
		for more := true; more; more = p.accept(',') {
			p.add(subject, predicate, p.object())
		}
		separated := false
		for p.accept(';') {
			separated = true
		}
		if !separated || p.atEndOfProperties() {
			return
		}
	}
}

func (p *parser) add(subject, predicate, object rdf.Term) {
	if p.count(1); p.tally != nil {
		p.tally.add(subject, predicate, object)
	} else {
		p.graph.Add(subject, predicate, object)
	}
}

// countIRI counts a long IRI as extra triples, as a prefix or base can expand a few bytes greatly.
func (p *parser) countIRI(iri string) {
	const bytesPerTriple = 256
	p.count(len(iri) / bytesPerTriple)
}

func (p *parser) count(triples int) {
	if p.triples += triples; p.maxTriples > 0 && p.triples > p.maxTriples {
		p.failAt(p.pos, "the document is larger than the limit of %d triples", p.maxTriples)
	}
}

func (p *parser) object() rdf.Term {
	switch c := p.next(); {
	case c == '[' || c == '(' || c == '_':
		term, _ := p.subject()
		return term
	case c == '"' || c == '\'':
		return p.literal()
	case isDigit(c) || c == '+' || c == '-' || c == '.':
		return p.number()
	case c == 't' && p.keyword("true", equal):
		return rdf.Boolean(true)
	case c == 'f' && p.keyword("false", equal):
		return rdf.Boolean(false)
	}
	return p.iri("an object")
}

func (p *parser) literal() rdf.Term {
	text := p.quoted()
	if p.accept('@') {
		return rdf.LangString(text, p.languageTag())
	}
	if strings.HasPrefix(p.rest(), "^^") {
		p.pos += 2
		return rdf.Typed(text, p.iri("a datatype"))
	}
	return rdf.String(text)
}

func (p *parser) open() {
	if p.depth++; p.depth > p.maxNesting {
		p.failAt(p.pos, "brackets are nested deeper than the nesting limit of %d", p.maxNesting)
		return
	}
	p.pos++
}

func (p *parser) close(bracket byte) {
	p.expect(bracket)
	p.depth--
}

func (p *parser) brackets() (rdf.Term, subjectForm) {
	p.open()
	defer p.close(']')
	node := p.newBlank()
	if p.next() == ']' {
		return node, label
	}
	p.properties(node)
	return node, propertyList
}

func (p *parser) collection() rdf.Term {
	p.open()
	defer p.close(')')
	head, last := rdf.Nil, rdf.Term{}
	for p.next() != ')' && !p.done() {
		cell := p.newBlank()
		if last.IsZero() {
			head = cell
		} else {
			p.add(last, rdf.Rest, cell)
		}
		p.add(cell, rdf.First, p.object())
		last = cell
	}
	if !last.IsZero() {
		p.add(last, rdf.Rest, rdf.Nil)
	}
	return head
}

func (p *parser) newBlank() rdf.Term {
	p.blankCount++
	return rdf.Blank("b" + strconv.Itoa(p.blankCount))
}

func (p *parser) labelledBlank() rdf.Term {
	var name string
	if p.take('_') && p.take(':') {
		name = p.name(startsLabel, false)
	}
	if name == "" {
		p.expected("the label of a blank node")
	}
	if _, ok := p.blanks[name]; !ok {
		p.blanks[name] = p.newBlank().Value
	}
	return rdf.Blank(p.blanks[name])
}
