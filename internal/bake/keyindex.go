package bake

import (
	"slices"
	"sort"

	"pressmark/internal/format/xmltree"
)

const groupClass = "group-by"

// keyIndex caches the sort keys of an element's children. An insert belongs at the
// first child whose key reaches its own. The children need not be in order, but
// the running maximum of their keys is, so that child is found by binary search.
type keyIndex struct {
	parent    *xmltree.Node
	sortKeyOf func(*xmltree.Node) string
	children  []keyedChild
}

type keyedChild struct {
	node             *xmltree.Node
	sortKey, maximum string
}

type keyIndexID struct {
	ordering *ordering
	parent   *xmltree.Node
	groups   bool
}

// keyIndexOf indexes the children of parent by key, or its groups by theirs.
func (b *baker) keyIndexOf(o *ordering, parent *xmltree.Node, groups bool) *keyIndex {
	id := keyIndexID{o, parent, groups}
	if b.keyIndexes[id] != nil {
		return b.keyIndexes[id]
	}
	s := &keyIndex{parent: parent, sortKeyOf: func(n *xmltree.Node) string { return b.keyOf(n, o.key, o).sortKey }}
	if groups {
		s.sortKeyOf = func(group *xmltree.Node) string { return b.keyOf(secondChild(group), o.group, o).sortKey }
	}
	for c := parent.FirstChild; c != nil; c = c.Next {
		if !groups || c.Attr("class") == groupClass {
			s.insert(len(s.children), c)
		}
	}
	put(&b.keyIndexes, id, s)
	return s
}

func secondChild(n *xmltree.Node) *xmltree.Node {
	if n.FirstChild == nil {
		return nil
	}
	return n.FirstChild.Next
}

// insert records a child that stands at index i.
func (s *keyIndex) insert(i int, child *xmltree.Node) {
	sortKey := s.sortKeyOf(child)
	s.children = slices.Insert(s.children, i, keyedChild{child, sortKey, ""})
	s.updateMaximum(i)
}

// updateMaximum brings the running maximum up to date from index start on.
func (s *keyIndex) updateMaximum(start int) {
	for i := start; i < len(s.children); i++ {
		maximum := s.children[i].sortKey
		if i > 0 {
			maximum = max(maximum, s.children[i-1].maximum)
		}
		if i > start && maximum == s.children[i].maximum {
			return
		}
		s.children[i].maximum = maximum
	}
}

// refresh reads the key of a child again, after its content changed.
func (s *keyIndex) refresh(i int) {
	s.children[i].sortKey = s.sortKeyOf(s.children[i].node)
	s.updateMaximum(i)
}

// search finds the first child with a greater key, or an equal one if orEqual is set.
func (s *keyIndex) search(sortKey string, orEqual bool) (i int, equal bool) {
	i = sort.Search(len(s.children), func(i int) bool {
		return s.children[i].maximum > sortKey || orEqual && s.children[i].maximum == sortKey
	})
	return i, i < len(s.children) && s.children[i].sortKey == sortKey
}

func (b *baker) insertAt(s *keyIndex, i int, child *xmltree.Node) {
	var following *xmltree.Node
	if i < len(s.children) {
		following = s.children[i].node
	}
	b.move(child, s.parent, following)
	s.insert(i, child)
}

func (b *baker) insertInOrder(o *ordering, parent, node *xmltree.Node) {
	// A node that is already inside changes the keys of others as it goes.
	if b.contains(parent, node) {
		b.keyIndexes = nil
		defer func() { b.keyIndexes = nil }()
	}
	switch k := b.keyOf(node, o.key, o); {
	case o.group == nil:
		b.insertByKey(o, parent, node, k)
	case k.found:
		b.insertByGroup(o, parent, node, k)
	default:
		b.move(node, parent, nil)
		if node.Attr("class") == groupClass {
			b.keyIndexes = nil
		}
	}
}

func (b *baker) insertByKey(o *ordering, parent, node *xmltree.Node, k key) {
	s := b.keyIndexOf(o, parent, false)
	switch i, equal := s.search(k.sortKey, o.merges); {
	case !k.found:
		b.insertAt(s, len(s.children), node)
	case equal:
		b.merge(s.children[i].node, node)
		s.refresh(i)
	default:
		b.insertAt(s, i, node)
	}
}

// merge moves all children of node but the first to the node with an equal key.
func (b *baker) merge(equal, node *xmltree.Node) {
	if equal == node {
		return
	}
	for c := secondChild(node); c != nil; c = secondChild(node) {
		b.move(c, equal, nil)
	}
}

func (b *baker) insertByGroup(o *ordering, parent, node *xmltree.Node, k key) {
	group, s := b.keyOf(node, o.group, o), b.keyIndexOf(o, parent, true)
	i, equal := s.search(group.sortKey, true)
	if equal {
		b.insertByKey(o, s.children[i].node, node, k)
		s.refresh(i)
		return
	}
	b.checkNotInside(node, parent)
	if i < len(s.children) && s.children[i].node == node { // the new group cannot be inserted before the node that it holds
		i++
	}
	b.insertAt(s, i, b.newGroup(group.text, node))
}

func (b *baker) newGroup(title string, first *xmltree.Node) *xmltree.Node {
	b.charge(len(title))
	group, label := b.newElement("div"), b.newElement("span")
	group.SetAttr("class", groupClass)
	label.SetAttr("class", "group-label")
	label.Head = title
	group.Append(label)
	group.Append(first)
	return group
}
