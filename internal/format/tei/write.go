package tei

import (
	"bytes"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// Element makes a TEI element.
func Element(local string, children ...*xmltree.Node) *xmltree.Node {
	n := xmltree.NewElement(Namespace, local)
	for _, child := range children {
		n.Append(child)
	}
	return n
}

// TextElement makes a TEI element that holds text.
func TextElement(local, text string) *xmltree.Node {
	n := Element(local)
	n.AddText(text)
	return n
}

// Markup writes an element to stand inside a larger document.
func Markup(n *xmltree.Node) []byte {
	_, element, _ := bytes.Cut(xmltree.Document(n), []byte("\n"))
	return element
}

// Joined copies the divs of one constituent as one element.
func Joined(divs []*xmltree.Node) *xmltree.Node {
	if len(divs) == 1 {
		return divs[0].Clone()
	}
	whole := Element("div")
	for _, div := range divs {
		whole.Append(div.Clone())
	}
	return whole
}

// WithoutIDs copies an element that is to stand in a document more than once.
func WithoutIDs(n *xmltree.Node) *xmltree.Node {
	copied := n.Clone()
	for _, element := range copied.All() {
		element.RemoveAttrNS(xmltree.XML, "id")
	}
	return copied
}

// bareLinks are the attributes in which these files name an id without "#".
var bareLinks = markup.NewNames(`corresp facs target sameAs copyOf next prev`)

// RenameIDs changes every xml:id in and below root, and the links to them.
// An id that comes again is dropped.
func RenameIDs(root *xmltree.Node, rename func(id string) string) {
	elements, renamed := root.All(), map[string]string{}
	for _, n := range elements {
		if id := idOf(n); id != "" && renamed[id] == "" {
			renamed[id] = AsID(rename(id))
			n.SetAttrNS(xmltree.XML, "id", renamed[id])
		} else {
			n.RemoveAttrNS(xmltree.XML, "id")
		}
	}
	for _, n := range elements {
		for i, a := range n.Attrs {
			if bareLinks[a.Local] || strings.Contains(a.Value, "#") {
				n.Attrs[i].Value = relink(a, renamed)
			}
		}
	}
}

// AsID makes an xml:id of a name that may start with a digit.
func AsID(name string) string {
	if xmltree.ValidName(name) {
		return name
	}
	return "_" + name
}

func relink(a xmltree.Attr, renamed map[string]string) string {
	targets := strings.Fields(a.Value)
	for i, target := range targets {
		if id, marked := strings.CutPrefix(target, "#"); renamed[id] != "" && (marked || bareLinks[a.Local]) {
			targets[i] = strings.TrimSuffix(target, id) + renamed[id]
		}
	}
	return strings.Join(targets, " ")
}
