package shacl

import (
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
)

// The operators, by their names in SHACL where they have one.
const (
	sequence    = "sequence"
	alternative = "alternativePath"
	inverse     = "inversePath"
	zeroOrMore  = "zeroOrMorePath"
	oneOrMore   = "oneOrMorePath"
	zeroOrOne   = "zeroOrOnePath"
)

var pathSigns = map[string]string{sequence: "/", alternative: "|", zeroOrMore: "*", oneOrMore: "+", zeroOrOne: "?"}

// path is a predicate, or an operator and its parts.
type path struct {
	predicate rdf.Term
	operator  string
	parts     []*path
}

func (c *compiler) path(s *shape, start rdf.Term) *path {
	size := 0
	var read func(node rdf.Term) *path
	read = func(node rdf.Term) *path {
		if size++; size > c.options.MaxNesting {
			c.reject(s, "its path is circular, or has more parts than the nesting limit of %d", c.options.MaxNesting)
		}
		if node.IsIRI() || c.err != nil {
			return &path{predicate: node}
		}
		operator, operands := c.pathOperands(s, node)
		if len(operands) == 0 {
			c.reject(s, "its sh:path is not a path")
		}
		p := &path{operator: operator}
		for _, operand := range operands {
			p.parts = append(p.parts, read(operand))
		}
		return p
	}
	return read(start)
}

func (c *compiler) pathOperands(s *shape, node rdf.Term) (string, []rdf.Term) {
	if !c.graph.Object(node, rdf.First).IsZero() {
		return sequence, c.list(s, node)
	}
	if list := c.graph.Object(node, SH.Term(alternative)); !list.IsZero() {
		return alternative, c.list(s, list)
	}
	for _, operator := range []string{inverse, zeroOrMore, oneOrMore, zeroOrOne} {
		if operand := c.graph.Object(node, SH.Term(operator)); !operand.IsZero() {
			return operator, []rdf.Term{operand}
		}
	}
	return "", nil
}

// follow lists the distinct nodes that the path leads to. No path leads to the node itself.
func (p *path) follow(r *run, node rdf.Term, backwards bool) []rdf.Term {
	switch {
	case p == nil:
		return []rdf.Term{node}
	case !r.countSteps(1):
		return nil
	case p.operator == "" && backwards:
		return r.data.Subjects(p.predicate, node)
	case p.operator == "":
		return r.data.Objects(node, p.predicate)
	}
	nodes := p.operate(r, node, backwards)
	r.countSteps(len(nodes))
	return distinct(nodes)
}

func (p *path) operate(r *run, node rdf.Term, backwards bool) (nodes []rdf.Term) {
	step := func(from rdf.Term) []rdf.Term { return p.parts[0].follow(r, from, backwards) }
	switch p.operator {
	case inverse:
		return p.parts[0].follow(r, node, !backwards)
	case zeroOrOne:
		return append(step(node), node)
	case zeroOrMore:
		return closure([]rdf.Term{node}, step)
	case oneOrMore:
		return closure(step(node), step)
	case sequence:
		return p.inSequence(r, node, backwards)
	}
	for _, part := range p.parts {
		nodes = append(nodes, part.follow(r, node, backwards)...)
	}
	return nodes
}

func (p *path) inSequence(r *run, node rdf.Term, backwards bool) []rdf.Term {
	nodes, order := []rdf.Term{node}, slices.All(p.parts)
	if backwards {
		order = slices.Backward(p.parts)
	}
	for _, part := range order {
		var next []rdf.Term
		for _, from := range nodes {
			next = append(next, part.follow(r, from, backwards)...)
		}
		nodes = distinct(next)
	}
	return nodes
}

func (p *path) format(prefixes rdf.Prefixes) string {
	if p == nil {
		return ""
	}
	parts := make([]string, len(p.parts))
	for i, part := range p.parts {
		if parts[i] = part.format(prefixes); part.operator != "" {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	switch p.operator {
	case "":
		return prefixes.Format(p.predicate)
	case inverse:
		return "^" + parts[0]
	case sequence, alternative:
		return strings.Join(parts, pathSigns[p.operator])
	}
	return parts[0] + pathSigns[p.operator]
}
