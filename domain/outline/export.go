package outline

import (
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
	"pressmark/internal/format/table"
)

const (
	minPositions = 4
	separator    = ";;"
)

// Export gives a row for each part, in reading order. It needs only the
// scope's Instance and Scans. An empty graph gives the header alone.
func Export(g *rdf.Graph, scope Scope) table.Table {
	tree, positions := structureOf(g, scope.Instance), minPositions
	tree.walk(scope.Instance, 1, func(_ rdf.Term, depth int) { positions = max(positions, depth) })
	t := table.Table{Header: slices.Concat([]string{idHeader}, slices.Repeat([]string{positionHeader}, positions), headers[:])}
	tree.walk(scope.Instance, 1, func(part rdf.Term, depth int) {
		cells, content := make([]string, 1+positions), cellsOf(g, part, scope.Scans)
		cells[0], cells[depth] = prefixes.Format(part), "X"
		t.Rows = append(t.Rows, table.Row{Number: len(t.Rows) + 1, Cells: append(cells, content[:]...)})
	})
	return t
}

func cellsOf(g *rdf.Graph, part, scans rdf.Term) (cells [columnCount]string) {
	cells[kind] = partCode(g.Object(part, partType))
	for c := label; c <= identifiers; c++ {
		var texts []string
		for _, e := range entriesOf(g, part, c) {
			texts = append(texts, e.text)
		}
		cells[c] = strings.Join(texts, " "+separator+" ")
	}
	location := locationIn(g, part, scans)
	for c, property := range locationProperties {
		cells[c] = g.Object(location, property).Value
	}
	if cells[volumeEnd] == "" {
		cells[volumeEnd] = cells[volumeStart]
	}
	return cells
}

// facet is a way in which a part holds values: directly, or on nodes of their own.
type facet struct {
	link     rdf.Term
	property rdf.Term // from the node to the value; zero for a direct value
	class    rdf.Term // of a new node, unless a marker says otherwise
	idPrefix string
}

var (
	seriesNumber = facet{link: bdo.Term("seriesNumber")}
	facets       = map[column]facet{
		label:       {link: rdf.SKOSPrefLabel},
		titles:      {bdo.Term("hasTitle"), rdf.RDFSLabel, bdo.Term("Title"), "TT"},
		work:        {link: instanceOf},
		notes:       {bdo.Term("note"), bdo.Term("noteText"), bdo.Term("Note"), "NT"},
		colophon:    {link: bdo.Term("colophon")},
		authorship:  {link: bdo.Term("authorshipStatement")},
		identifiers: {bf.Term("identifiedBy"), rdf.Value, bf.Term("Identifier"), "ID"},
	}
)

// entry is one of the values in a cell.
type entry struct {
	facet       facet
	text        string
	node, value rdf.Term
	class       rdf.Term // the type that its marker stands for
}

func (f facet) entries(g *rdf.Graph, part rdf.Term) (entries []entry) {
	for _, object := range g.Objects(part, f.link) {
		node, values := rdf.Term{}, []rdf.Term{object}
		if !f.property.IsZero() {
			node, values = object, g.Objects(object, f.property)
		}
		for _, value := range values {
			if text := showText(value); strings.TrimSpace(text) != "" {
				entries = append(entries, entry{facet: f, text: text, node: node, value: value})
			}
		}
	}
	return entries
}

func entriesOf(g *rdf.Graph, part rdf.Term, c column) []entry {
	switch c {
	case label:
		titles := valuesOf(facets[titles].entries(g, part))
		return slices.DeleteFunc(facets[label].entries(g, part), func(e entry) bool { return titles[e.value] })
	case titles:
		return titlesOf(g, part)
	case identifiers:
		return identifiersOf(g, part)
	}
	return facets[c].entries(g, part)
}

func valuesOf(entries []entry) map[rdf.Term]bool {
	values := map[rdf.Term]bool{}
	for _, e := range entries {
		values[e.value] = true
	}
	return values
}

// titlesOf puts the titles that are also labels first.
func titlesOf(g *rdf.Graph, part rdf.Term) []entry {
	var labels, others []entry
	for _, e := range facets[titles].entries(g, part) {
		if m, ok := titleMarkers.of(g, e.node); ok {
			e.text, e.class = m.prefix(e.text), m.class
		}
		if g.Has(part, rdf.SKOSPrefLabel, e.value) {
			labels = append(labels, e)
		} else {
			others = append(others, e)
		}
	}
	return append(labels, others...)
}

func identifiersOf(g *rdf.Graph, part rdf.Term) []entry {
	entries := facets[identifiers].entries(g, part)
	for i, e := range entries {
		m, ok := identifierMarkers.of(g, e.node)
		if !ok {
			if m.class = g.Object(e.node, rdf.Type); m.class.IsZero() {
				m.class = e.facet.class
			}
			m.code = prefixes.Format(m.class)
		}
		entries[i].text, entries[i].class = m.prefix(e.value.Value), m.class
	}
	for _, e := range seriesNumber.entries(g, part) {
		e.text = marker{code: seriesCode}.prefix(e.value.Value)
		entries = append(entries, e)
	}
	return entries
}
