package tei

import (
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// all follows a path of element names down from n, which may be nil.
func all(n *xmltree.Node, path ...string) (found []*xmltree.Node) {
	if n == nil {
		return nil
	}
	if len(path) == 0 {
		return []*xmltree.Node{n}
	}
	for child := range n.Children() {
		if child.Is(Namespace, path[0]) {
			found = append(found, all(child, path[1:]...)...)
		}
	}
	return found
}

// withAttr keeps the elements whose attribute has a value, in any letter case.
func withAttr(nodes []*xmltree.Node, name, value string) (kept []*xmltree.Node) {
	for _, n := range nodes {
		if strings.EqualFold(attr(n, name), value) {
			kept = append(kept, n)
		}
	}
	return kept
}

// first gives an empty element for an empty list, so that lookups chain.
func first(nodes []*xmltree.Node) *xmltree.Node {
	if len(nodes) == 0 {
		return &xmltree.Node{}
	}
	return nodes[0]
}

func attr(n *xmltree.Node, name string) string { return markup.Collapse(n.Attr(name)) }

func idOf(n *xmltree.Node) string {
	id, _ := n.LookupAttr(xmltree.XML, "id")
	return strings.TrimSpace(id)
}

// pointers lists what an attribute points to, with or without "#".
func pointers(n *xmltree.Node, name string) []string {
	targets := strings.Fields(n.Attr(name))
	for i, target := range targets {
		targets[i] = strings.TrimPrefix(target, "#")
	}
	return targets
}

func pointer(n *xmltree.Node, name string) string {
	if targets := pointers(n, name); len(targets) > 0 {
		return targets[0]
	}
	return ""
}

// textOf is an element's text on one line. Children that touch, such as a
// forename and a surname, are set apart.
func textOf(n *xmltree.Node) string {
	var text strings.Builder
	n.Visit(func(run string) { text.WriteString(run) }, func(child *xmltree.Node) {
		text.WriteString(child.Text())
		if child.Tail == "" && child.Local != "hi" {
			text.WriteByte(' ')
		}
	})
	return markup.Collapse(text.String())
}

// nonEmpty reads a string from each item, and leaves out the empty ones.
func nonEmpty[T any](items []T, read func(T) string) (found []string) {
	for _, item := range items {
		if text := read(item); text != "" {
			found = append(found, text)
		}
	}
	return found
}

// texts lists the text of each element that has any.
func texts(nodes []*xmltree.Node) []string { return nonEmpty(nodes, textOf) }

func attrs(nodes []*xmltree.Node, name string) []string {
	return nonEmpty(nodes, func(n *xmltree.Node) string { return attr(n, name) })
}
