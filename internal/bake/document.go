package bake

import "pressmark/internal/format/xmltree"

// While a bake runs, an element that the recipe made or renamed has no
// namespace. A source element that opted out with xmlns="" is told from those
// by having Prefixed set.

// prepare counts the source's nodes, clears their Mark and flags those with xmlns="".
func (b *baker) prepare(n *xmltree.Node, depth int) {
	b.checkDepth(depth)
	b.used.source++
	b.countNodes(1)
	n.Mark = 0
	for c := n.FirstChild; c != nil; c = c.Next {
		if c.Space == "" && n.Space != "" {
			c.Prefixed = true
		}
		b.prepare(c, depth+levelOf(c))
	}
}

// levelOf is what a node adds to the depth of nesting.
func levelOf(n *xmltree.Node) int {
	if n.Kind == xmltree.Element {
		return 1
	}
	return 0
}

// inheritNamespaces gives the recipe's elements the default namespace of the
// place where they ended up.
func (b *baker) inheritNamespaces(n *xmltree.Node, inherited string, depth int) {
	b.checkDepth(depth)
	switch {
	case n.Space == "" && n.Prefixed:
		inherited, n.Prefixed = "", false
	case n.Space == "":
		n.Space = inherited
	case !n.Prefixed:
		inherited = n.Space
	}
	for c := n.FirstChild; c != nil; c = c.Next {
		if c.Kind == xmltree.Element {
			b.inheritNamespaces(c, inherited, depth+1)
		}
	}
}

// replaceRoot turns the caller's root node into top, a wrapper around it, so that the caller's pointer stays valid.
func replaceRoot(root, top *xmltree.Node) {
	if root.Parent != nil {
		standIn := &xmltree.Node{Space: root.Space, Local: root.Local, Attrs: root.Attrs, Tail: root.Tail}
		standIn.TakeContent(root)
		root.Parent.InsertBefore(standIn, root)
		root.Detach()
	}
	*root = xmltree.Node{Space: top.Space, Local: top.Local, Attrs: top.Attrs}
	root.TakeContent(top)
}

func (b *baker) newElement(local string) *xmltree.Node {
	b.countNodes(1)
	if len(b.freeNodes) == 0 {
		b.freeNodes = make([]xmltree.Node, 64)
	}
	n := &b.freeNodes[0]
	b.freeNodes = b.freeNodes[1:]
	n.Local = local
	return n
}

// copyOf returns a deep copy of n in which every id has a suffix.
func (b *baker) copyOf(n *xmltree.Node, suffix string) *xmltree.Node {
	b.checkTime()
	nodes, bytes := b.measure(n, 1)
	b.countNodes(nodes)
	b.charge(bytes)
	clone := n.Clone()
	addSuffix(clone, suffix)
	for d := range clone.Descendants() {
		addSuffix(d, suffix)
	}
	return clone
}

func addSuffix(n *xmltree.Node, suffix string) {
	if id, ok := n.LookupAttr("", "id"); ok {
		n.SetAttr("id", id+suffix)
	}
}

// measure counts the nodes and bytes of a subtree, and fails if it is too deep to recurse into.
func (b *baker) measure(n *xmltree.Node, depth int) (nodes, bytes int) {
	b.checkDepth(depth)
	nodes, bytes = 1, len(n.Local)+len(n.Head)
	for _, a := range n.Attrs {
		bytes += entrySize + len(a.Local) + len(a.Value)
	}
	for c := n.FirstChild; c != nil; c = c.Next {
		moreNodes, moreBytes := b.measure(c, depth+levelOf(c))
		nodes, bytes = nodes+moreNodes, bytes+moreBytes+len(c.Tail)
	}
	return nodes, bytes
}

// contains reports whether n is outer or inside it.
func (b *baker) contains(outer, n *xmltree.Node) bool {
	for depth := 1; n != nil && n != outer; depth++ {
		b.checkDepth(depth)
		n = n.Parent
	}
	return n != nil
}
