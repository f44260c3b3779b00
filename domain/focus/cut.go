package focus

import (
	"slices"
	"strings"

	"pressmark/domain/record"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/shacl"
)

// form lists the properties of a node that a node shape covers.
type form struct{ fields []field }

type field struct {
	predicate     rdf.Term
	inverse, list bool
	inner         []*form // for values that belong to the record
}

func formOf(g *rdf.Graph, shape rdf.Term, known map[rdf.Term]*form) *form {
	if known[shape] != nil {
		return known[shape]
	}
	f := &form{}
	known[shape] = f
	for _, property := range g.Objects(shape, shacl.Property) {
		f.fields = append(f.fields, fieldOf(g, property, known))
	}
	return f
}

func fieldOf(g *rdf.Graph, property rdf.Term, known map[rdf.Term]*form) field {
	f, target := field{predicate: g.Object(property, shacl.Path)}, shacl.TargetObjectsOf
	if inverse := g.Object(f.predicate, shacl.InversePath); !inverse.IsZero() {
		f.predicate, f.inverse, target = inverse, true, shacl.TargetSubjectsOf
	}
	f.list = slices.ContainsFunc(g.Objects(property, shacl.Node), func(t rdf.Term) bool { return strings.HasSuffix(t.Value, "ListShape") })
	if g.Has(property, rde.Term("propertyShapeType"), rde.Term("InternalShape")) {
		for _, shape := range g.Subjects(target, f.predicate) {
			f.inner = append(f.inner, formOf(g, shape, known))
		}
	}
	return f
}

// Cut gives the focus graph of a resource.
func (s *Shape) Cut(g *rdf.Graph, id record.ID) *rdf.Graph {
	cut, _ := s.cut(g, id)
	return cut
}

type visit struct {
	node rdf.Term
	form *form
}

// cut also tells which nodes belong to the resource.
func (s *Shape) cut(g *rdf.Graph, id record.ID) (*rdf.Graph, map[rdf.Term]bool) {
	cut, nodes, seen := rdf.NewGraph(), map[rdf.Term]bool{}, map[visit]bool{}
	for queue := []visit{{id.Term(), s.form}}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if seen[v] {
			continue
		}
		seen[v], nodes[v.node] = true, true
		for _, f := range v.form.fields {
			for _, value := range f.copy(g, cut, v.node) {
				for _, inner := range f.inner {
					queue = append(queue, visit{value, inner})
				}
			}
		}
	}
	return cut, nodes
}

func (f field) copy(from, to *rdf.Graph, node rdf.Term) (values []rdf.Term) {
	if f.inverse {
		values = from.Subjects(f.predicate, node)
		for _, value := range values {
			to.Add(value, f.predicate, node)
		}
		return values
	}
	values = from.Objects(node, f.predicate)
	for _, value := range values {
		if to.Add(node, f.predicate, value); f.list {
			copyList(from, to, value)
		}
	}
	return values
}

func copyList(from, to *rdf.Graph, cell rdf.Term) {
	for from.Describes(cell) && to.Object(cell, rdf.Rest).IsZero() {
		to.Set(cell, rdf.First, from.Objects(cell, rdf.First)...)
		to.Set(cell, rdf.Rest, from.Objects(cell, rdf.Rest)...)
		cell = from.Object(cell, rdf.Rest)
	}
}
