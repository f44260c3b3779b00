package epub

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"pressmark/internal/format/xmltree"
)

// Metadata lists the statements about the publication as a whole.
type Metadata []*Statement

// Statement is a Dublin Core element, a meta element or a link.
type Statement struct {
	// Name is such as "dc:title", or the property, name or rel.
	Name string
	// Value is the text, content or href.
	Value string
	// Element is the statement in the package document.
	Element *xmltree.Node

	refinements map[string][]string
}

// Refinements lists the values of a property, such as "role", that EPUB 3
// gives in meta elements and EPUB 2 in attributes.
func (s *Statement) Refinements(property string) []string { return s.refinements[property] }

// AllRefinements lists each property with each of its values, in order of property.
func (s *Statement) AllRefinements() (all [][2]string) {
	for _, property := range slices.Sorted(maps.Keys(s.refinements)) {
		for _, value := range s.refinements[property] {
			all = append(all, [2]string{property, value})
		}
	}
	return all
}

func readMetadata(metadata *xmltree.Node) Metadata {
	if metadata == nil {
		return nil
	}
	var all, refining Metadata
	byID := map[string]*Statement{}
	for n := range metadata.Descendants() {
		s := readStatement(n)
		if n.Attr("refines") != "" {
			refining = append(refining, s)
			continue
		}
		all = append(all, s)
		byID[n.Attr("id")] = s
	}
	for _, r := range refining {
		if s := byID[Unescape(strings.TrimPrefix(r.Element.Attr("refines"), "#"))]; s != nil {
			s.refinements[r.Name] = append(s.refinements[r.Name], r.Value)
		}
	}
	return all
}

func readStatement(n *xmltree.Node) *Statement {
	s := &Statement{Element: n, refinements: map[string][]string{}}
	switch {
	case n.Local == "meta":
		s.Name, s.Value = cmp.Or(n.Attr("property"), n.Attr("name")), cmp.Or(strings.TrimSpace(n.Text()), n.Attr("content"))
	case n.Local == "link":
		s.Name, s.Value = n.Attr("rel"), n.Attr("href")
	case strings.Contains(n.Space, "purl.org/"), n.Space == n.Parent.Space:
		s.Name, s.Value = "dc:"+strings.ToLower(n.Local), n.Text()
	}
	s.Name, s.Value = strings.TrimSpace(s.Name), strings.TrimSpace(s.Value)
	for _, a := range n.Attrs {
		s.refinements[a.Local] = []string{strings.TrimSpace(a.Value)}
	}
	return s
}

// Has reports whether there is a statement of this name, even an empty one.
func (m Metadata) Has(name string) bool {
	return slices.ContainsFunc(m, func(s *Statement) bool { return s.Name == name })
}

// All lists the statements with one of these names and a value.
func (m Metadata) All(names ...string) Metadata {
	var found Metadata
	for _, s := range m {
		if s.Value != "" && slices.Contains(names, s.Name) {
			found = append(found, s)
		}
	}
	return found
}

// Values lists the values of the statements with one of these names.
func (m Metadata) Values(names ...string) []string {
	var values []string
	for _, s := range m.All(names...) {
		values = append(values, s.Value)
	}
	return values
}

// Value is the first value of this name, or empty.
func (m Metadata) Value(name string) string { return cmp.Or(m.Values(name)...) }

// InDisplayOrder sorts by display-seq. Statements without one come last.
func (m Metadata) InDisplayOrder() Metadata {
	position := func(s *Statement) int { return DisplayPosition(cmp.Or(s.Refinements("display-seq")...)) }
	return slices.SortedStableFunc(slices.Values(m), func(a, b *Statement) int { return cmp.Compare(position(a), position(b)) })
}

// DisplayPosition reads a display-seq value. What is no number sorts last.
func DisplayPosition(value string) int {
	if position, err := strconv.Atoi(strings.TrimSpace(value)); err == nil {
		return position
	}
	return math.MaxInt
}

// Title is the title marked as the main one, else the first.
func (m Metadata) Title() string {
	for _, s := range m.All("dc:title") {
		if slices.Contains(s.Refinements("title-type"), "main") {
			return s.Value
		}
	}
	return m.Value("dc:title")
}

func (m Metadata) identifier(id string) string {
	for _, s := range m.All("dc:identifier", "dcterms:identifier") {
		if id != "" && s.Element.Attr("id") == id {
			return s.Value
		}
	}
	return m.Value("dc:identifier")
}
