package record

import (
	"cmp"
	"slices"

	"pressmark/internal/format/rdf"
)

var hasTitle = BDO.Term("hasTitle")

// Label is a name or title by which a resource is looked for.
type Label struct {
	Resource ID
	Message
	Preferred bool
}

// Labels lists the names of a record's resource, and of the parts it outlines.
func Labels(g *rdf.Graph, id ID) []Label {
	labels := labelsOf(g, id)
	for _, part := range Typed(g) {
		if part != id && part.Type() == Instance && part.Parent() != part {
			labels = append(labels, labelsOf(g, part)...)
		}
	}
	return labels
}

func labelsOf(g *rdf.Graph, id ID) (labels []Label) {
	seen := map[rdf.Term]bool{}
	add := func(node, property rdf.Term) {
		for _, text := range g.Objects(node, property) {
			if text.IsLiteral() && !seen[text] {
				seen[text] = true
				labels = append(labels, Label{id, Message{text.Value, text.Lang}, property == rdf.SKOSPrefLabel})
			}
		}
	}
	add(id.Term(), rdf.SKOSPrefLabel)
	add(id.Term(), rdf.SKOSAltLabel)
	for _, name := range append(g.Objects(id.Term(), BDO.Term("personName")), g.Objects(id.Term(), hasTitle)...) {
		add(name, rdf.RDFSLabel)
	}
	return labels
}

// Title is the label to show for a record: a preferred one if there is any,
// and of those the first by language.
func Title(g *rdf.Graph, id ID) Message {
	labels := labelsOf(g, id)
	if len(labels) == 0 {
		return Message{}
	}
	best := labels[0].Preferred
	labels = slices.DeleteFunc(labels, func(l Label) bool { return l.Preferred != best })
	return slices.MinFunc(labels, func(a, b Label) int { return cmp.Compare(a.Lang, b.Lang) }).Message
}
