// Package shacl validates RDF graphs against SHACL Core shapes.
package shacl

import (
	"cmp"
	"slices"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// SH is the SHACL namespace.
const SH rdf.Namespace = "http://www.w3.org/ns/shacl#"

// The terms that give a shapes graph its structure.
var (
	Property         = SH.Term("property")
	Node             = SH.Term("node")
	Path             = SH.Term("path")
	InversePath      = SH.Term("inversePath")
	TargetObjectsOf  = SH.Term("targetObjectsOf")
	TargetSubjectsOf = SH.Term("targetSubjectsOf")

	targetNode    = SH.Term("targetNode")
	targetClass   = SH.Term("targetClass")
	nodeShape     = SH.Term("NodeShape")
	propertyShape = SH.Term("PropertyShape")
	targetKinds   = []rdf.Term{targetNode, targetClass, TargetSubjectsOf, TargetObjectsOf}
)

// Options tunes validation. The zero value is ready to use.
type Options struct {
	Prefixes   rdf.Prefixes // shortens the IRIs in messages
	MaxNesting int          // of shapes within shapes and paths within paths; 512
	MaxSteps   int          // nodes looked at in one validation; 20 million
	MaxResults int          // a validation stops after this many; 1,000
}

// Shapes is a compiled shapes graph. It is safe for concurrent use.
type Shapes struct {
	options  Options
	byNode   map[rdf.Term]*shape
	targeted []*shape
}

type shape struct {
	node        rdf.Term
	path        *path // nil for a node shape
	severity    rdf.Term
	messages    []rdf.Term
	targets     []rdf.Triple
	constraints []constraint
}

// Compile prepares the shapes of a graph. An ill-formed shape is a
// fault.Invalid that names it. A shape that is named and never defined accepts
// everything. Patterns are RE2, which matches in linear time and has no
// back-references.
func Compile(g *rdf.Graph, options Options) (*Shapes, error) {
	options.MaxNesting = cmp.Or(options.MaxNesting, 512)
	options.MaxSteps = cmp.Or(options.MaxSteps, 20_000_000)
	options.MaxResults = cmp.Or(options.MaxResults, 1000)
	c := compiler{Shapes: &Shapes{options: options, byNode: map[rdf.Term]*shape{}}, graph: g}
	for _, node := range g.AllSubjects() {
		if !c.declaresShape(node) {
			continue
		}
		if s := c.shape(node); len(s.targets) > 0 {
			c.targeted = append(c.targeted, s)
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.Shapes, nil
}

type compiler struct {
	*Shapes
	graph *rdf.Graph
	err   error
}

func (c *compiler) name(t rdf.Term) string { return c.options.Prefixes.Format(t) }

func (c *compiler) reject(s *shape, format string, args ...any) {
	if c.err == nil {
		c.err = fault.New(fault.Invalid, "shape %s: "+format, append([]any{c.locate(s.node)}, args...)...)
	}
}

// locate names a blank shape by what refers to it.
func (c *compiler) locate(node rdf.Term) string {
	if referrers := c.graph.ByObject(node); node.IsBlank() && len(referrers) > 0 {
		return "in " + c.name(referrers[0].P) + " of " + c.name(referrers[0].S)
	}
	return c.name(node)
}

func (c *compiler) declaresShape(node rdf.Term) bool {
	return slices.ContainsFunc(c.graph.BySubject(node), func(t rdf.Triple) bool {
		return slices.Contains(targetKinds, t.P) || t.P == Property || t.P == rdf.Type && (t.O == nodeShape || t.O == propertyShape)
	})
}

func (c *compiler) shape(node rdf.Term) *shape {
	if s := c.byNode[node]; s != nil {
		return s
	}
	s := &shape{node: node, messages: c.graph.Objects(node, SH.Term("message"))}
	c.byNode[node] = s
	if c.graph.Has(node, SH.Term("deactivated"), rdf.Boolean(true)) {
		return s
	}
	s.severity = cmp.Or(c.graph.Object(node, SH.Term("severity")), SH.Term("Violation"))
	if start := c.graph.Object(node, Path); !start.IsZero() {
		s.path = c.path(s, start)
	}
	for _, t := range c.graph.BySubject(node) {
		if c.isTarget(t) {
			s.targets = append(s.targets, t)
		}
		if check := c.constraint(s, t.P, t.O); check != nil {
			s.constraints = append(s.constraints, check)
		}
	}
	return s
}

func (c *compiler) isTarget(t rdf.Triple) bool {
	return slices.Contains(targetKinds, t.P) || t.P == rdf.Type && slices.Contains(subclasses(c.graph, rdf.RDFSClass), t.O)
}

// focusNodes lists the nodes of data that a target triple selects.
func focusNodes(data *rdf.Graph, target rdf.Triple) (nodes []rdf.Term) {
	switch target.P {
	case targetNode:
		return []rdf.Term{target.O}
	case targetClass:
		return instances(data, target.O)
	case rdf.Type: // the shape is itself a class
		return instances(data, target.S)
	}
	for _, t := range data.ByPredicate(target.O) {
		if target.P == TargetSubjectsOf {
			nodes = append(nodes, t.S)
		} else {
			nodes = append(nodes, t.O)
		}
	}
	return nodes
}

func instances(g *rdf.Graph, class rdf.Term) (nodes []rdf.Term) {
	for _, subclass := range subclasses(g, class) {
		nodes = append(nodes, g.Subjects(rdf.Type, subclass)...)
	}
	return nodes
}

func subclasses(g *rdf.Graph, class rdf.Term) []rdf.Term {
	return closure([]rdf.Term{class}, func(t rdf.Term) []rdf.Term { return g.Subjects(rdf.RDFSSubClassOf, t) })
}

// closure extends distinct nodes by all that next reaches from them.
func closure(nodes []rdf.Term, next func(rdf.Term) []rdf.Term) []rdf.Term {
	seen := setOf(nodes)
	for i := 0; i < len(nodes); i++ {
		for _, t := range next(nodes[i]) {
			if !seen[t] {
				seen[t] = true
				nodes = append(nodes, t)
			}
		}
	}
	return nodes
}

func setOf(terms []rdf.Term) map[rdf.Term]bool {
	set := map[rdf.Term]bool{}
	for _, t := range terms {
		set[t] = true
	}
	return set
}

func distinct(terms []rdf.Term) []rdf.Term {
	slices.SortFunc(terms, rdf.Compare)
	return slices.Compact(terms)
}
