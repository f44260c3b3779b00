package public

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/domain/biblio"
	"pressmark/domain/focus"
	"pressmark/domain/record"
	"pressmark/domain/shapes"
	"pressmark/internal/format/rdf"
	"pressmark/internal/text/langtag"
	"pressmark/projections/catalog"
	"pressmark/readapi/wire"
)

// label is a text of a record as people read it.
type label struct {
	Text, Language string
	// Aside is the Wylie of a Tibetan text, or the id of what a link leads to.
	Aside string
}

func labelOf(m record.Message) label {
	if tibetan := wire.Readable(m.Text, m.Lang); strings.HasPrefix(m.Lang, "bo-") && tibetan != m.Text {
		return label{tibetan, "bo", m.Text}
	}
	return label{Text: m.Text, Language: m.Lang}
}

// statement is a property with its values.
type statement struct {
	Name, Property string
	Values         []*value
}

// value is a text, a link, or a node that the record describes in turn.
type value struct {
	label
	URL        string
	Statements []statement
}

func shortName(iri string) string { return record.Prefixes.Format(rdf.IRI(iri)) }

// leadingProperties are the properties that come first, with the names that they are shown by.
var leadingProperties = []struct {
	property rdf.Term
	name     string
}{{rdf.SKOSPrefLabel, "Name"}, {rdf.RDFSLabel, "Label"}, {rdf.SKOSAltLabel, "Other names"}, {rdf.Type, "Type"}}

func propertyName(property rdf.Term) (name string, rank int) {
	for i, l := range leadingProperties {
		if l.property == property {
			return l.name, i
		}
	}
	if property == record.BDO.Term("note") {
		return "Notes", len(leadingProperties) + 1
	}
	return focus.PropertyName(property), len(leadingProperties)
}

// describer turns a graph into nested statements. It describes each node once.
type describer struct {
	graph   *rdf.Graph
	seen    map[rdf.Term]bool
	omitted rdf.Term // a property
	// named are the values that may be other records.
	named map[record.ID][]*value
	// outward has the described statements that lead out of the graph. A long outline has many more.
	outward rdf.Graph
}

func describerOf(g *rdf.Graph) *describer {
	return &describer{graph: g, seen: map[rdf.Term]bool{}, named: map[record.ID][]*value{}}
}

func (d *describer) describe(subject rdf.Term, depth int) (statements []statement) {
	d.seen[subject] = true
	triples := slices.DeleteFunc(d.graph.BySubject(subject), func(t rdf.Triple) bool { return t.P == d.omitted })
	slices.SortFunc(triples, func(a, b rdf.Triple) int {
		_, first := propertyName(a.P)
		_, second := propertyName(b.P)
		return cmp.Or(first-second, rdf.Compare(a.P, b.P), rdf.Compare(a.O, b.O))
	})
	for i, t := range triples {
		if i == 0 || t.P != triples[i-1].P {
			name, _ := propertyName(t.P)
			statements = append(statements, statement{Name: name, Property: shortName(t.P.Value)})
		}
		if !d.graph.Describes(t.O) {
			d.outward.Add(t.S, t.P, t.O)
		}
		last := &statements[len(statements)-1]
		last.Values = append(last.Values, d.value(t.O, depth))
	}
	return statements
}

func (d *describer) value(object rdf.Term, depth int) *value {
	const deepest = 3
	id, isResource := record.IDOf(object)
	switch {
	case object.IsLiteral():
		return &value{label: labelOf(record.Message{Text: object.Value, Lang: object.Lang})}
	case d.graph.Describes(object) && !d.seen[object] && depth < deepest:
		return &value{Statements: d.describe(object, depth+1)}
	case biblio.LanguageOf(object) != "":
		return &value{label: label{Text: langtag.Name(biblio.LanguageOf(object))}}
	case object.IsBlank():
		return &value{label: label{Text: "An unnamed node"}}
	case isResource && strings.ContainsAny(string(id), "0123456789"):
		v := &value{label: label{Text: cmp.Or(shapes.TermNames[object], id.QName())}}
		d.named[id] = append(d.named[id], v)
		return v
	}
	if _, known := record.Prefixes.Shorten(object.Value); known {
		return &value{label: label{Text: focus.TermName(object)}}
	}
	v := &value{label: label{Text: object.Value}}
	if strings.HasPrefix(object.Value, "http://") || strings.HasPrefix(object.Value, "https://") {
		v.URL = object.Value
	}
	return v
}

// link leads from the values that name records to those records.
func (d *describer) link(headings map[record.ID]catalog.Heading) {
	for id, heading := range headings {
		for _, v := range d.named[id] {
			*v = headingValue(heading)
		}
	}
}

func headingValue(h catalog.Heading) value {
	v := value{label: labelOf(h.Label), URL: wire.RecordPage(h.ID)}
	if v.Aside = joinNonEmpty(" · ", v.Aside, h.ID.QName()); v.Text == "" {
		v.label = label{Text: h.ID.QName()}
	}
	return v
}
