package shacl

import (
	"slices"

	"pressmark/internal/format/rdf"
)

// shapeTest compiles the constraints that test a value against other shapes.
func (c *compiler) shapeTest(s *shape, name string, parameter rdf.Term) (message string, test valueTest) {
	switch name {
	case "node":
		return "must fit " + c.describe(parameter), c.fits([]rdf.Term{parameter}, 1, 1)
	case "not":
		return "must not fit " + c.describe(parameter), c.fits([]rdf.Term{parameter}, 0, 0)
	case "and":
		members := c.list(s, parameter)
		return "must fit all of the shapes given for it", c.fits(members, len(members), len(members))
	case "or":
		members := c.list(s, parameter)
		return "must fit one of the shapes given for it", c.fits(members, 1, len(members))
	case "xone":
		return "must fit exactly one of the shapes given for it", c.fits(c.list(s, parameter), 1, 1)
	}
	return "", nil
}

func (c *compiler) describe(node rdf.Term) string {
	if node.IsBlank() {
		return "the shape given for it"
	}
	return c.name(node)
}

// fits tests to how many of the shapes a value conforms.
func (c *compiler) fits(nodes []rdf.Term, least, most int) valueTest {
	shapes := make([]*shape, len(nodes))
	for i, node := range nodes {
		shapes[i] = c.shape(node)
	}
	return func(in scope, value rdf.Term) bool {
		n := 0
		for _, s := range shapes {
			if in.conforms(s, value) {
				n++
			}
		}
		return n >= least && n <= most
	}
}

func nested(property *shape) constraint {
	return func(in scope) {
		for _, value := range in.values {
			in.validate(property, value)
		}
	}
}

func (c *compiler) qualified(s *shape, component string, isMinimum bool, limit int) constraint {
	node := c.graph.Object(s.node, SH.Term("qualifiedValueShape"))
	if node.IsZero() {
		return nil
	}
	fitsOwn, fitsNoSibling := c.fits([]rdf.Term{node}, 1, 1), c.fits(c.siblings(s, node), 0, 0)
	return count(component, isMinimum, limit, " fitting "+c.describe(node), func(in scope) (n int) {
		for _, value := range in.values {
			if fitsOwn(in, value) && fitsNoSibling(in, value) {
				n++
			}
		}
		return n
	})
}

func (c *compiler) siblings(s *shape, own rdf.Term) (siblings []rdf.Term) {
	if !c.graph.Has(s.node, SH.Term("qualifiedValueShapesDisjoint"), rdf.Boolean(true)) {
		return nil
	}
	for _, parent := range c.graph.Subjects(Property, s.node) {
		for _, property := range c.graph.Objects(parent, Property) {
			siblings = append(siblings, c.graph.Objects(property, SH.Term("qualifiedValueShape"))...)
		}
	}
	return slices.DeleteFunc(siblings, func(t rdf.Term) bool { return t == own })
}

func (c *compiler) closed(s *shape) constraint {
	allowed := map[rdf.Term]bool{}
	if ignored := c.graph.Object(s.node, SH.Term("ignoredProperties")); !ignored.IsZero() {
		allowed = setOf(c.list(s, ignored))
	}
	for _, property := range c.graph.Objects(s.node, Property) {
		allowed[c.graph.Object(property, Path)] = true
	}
	return func(in scope) {
		for _, value := range in.values {
			for _, t := range in.data.BySubject(value) {
				if in.countSteps(1) && !allowed[t.P] {
					in.failOn(&path{predicate: t.P}, "Closed", t.O, "is given for a property that is not allowed here")
				}
			}
		}
	}
}
