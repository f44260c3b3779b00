package bake

import (
	"slices"
	"sort"

	"pressmark/internal/format/xmltree"
)

const groupClass = "group-by"

// shelf remembers the keys of an element's children. An insert belongs at the
// first child whose key reaches its own. The children need not be in order, but
// the running maximum of their keys is, so that child is found by bisection.
type shelf struct {
	parent *xmltree.Node
	rankOf func(*xmltree.Node) string
	spots  []spot
}

type spot struct {
	node          *xmltree.Node
	rank, maximum string
}

type shelfID struct {
	ordering *ordering
	parent   *xmltree.Node
	groups   bool
}

// shelfOf lists the children of parent by key, or its groups by theirs.
func (b *baker) shelfOf(o *ordering, parent *xmltree.Node, groups bool) *shelf {
	id := shelfID{o, parent, groups}
	if b.shelves[id] != nil {
		return b.shelves[id]
	}
	s := &shelf{parent: parent, rankOf: func(n *xmltree.Node) string { return b.keyOf(n, o.key, o).rank }}
	if groups {
		s.rankOf = func(group *xmltree.Node) string { return b.keyOf(secondChild(group), o.group, o).rank }
	}
	for c := parent.FirstChild; c != nil; c = c.Next {
		if !groups || c.Attr("class") == groupClass {
			s.note(len(s.spots), c)
		}
	}
	put(&b.shelves, id, s)
	return s
}

func secondChild(n *xmltree.Node) *xmltree.Node {
	if n.FirstChild == nil {
		return nil
	}
	return n.FirstChild.Next
}

// note records a child that stands at index i.
func (s *shelf) note(i int, child *xmltree.Node) {
	rank := s.rankOf(child)
	s.spots = slices.Insert(s.spots, i, spot{child, rank, ""})
	s.raise(i)
}

// raise brings the running maximum up to date from index start on.
func (s *shelf) raise(start int) {
	for i := start; i < len(s.spots); i++ {
		maximum := s.spots[i].rank
		if i > 0 {
			maximum = max(maximum, s.spots[i-1].maximum)
		}
		if i > start && maximum == s.spots[i].maximum {
			return
		}
		s.spots[i].maximum = maximum
	}
}

// refresh reads the key of a child again, after its content changed.
func (s *shelf) refresh(i int) {
	s.spots[i].rank = s.rankOf(s.spots[i].node)
	s.raise(i)
}

// search finds the first child with a greater key, or with an equal one if that will do.
func (s *shelf) search(rank string, orEqual bool) (i int, equal bool) {
	i = sort.Search(len(s.spots), func(i int) bool {
		return s.spots[i].maximum > rank || orEqual && s.spots[i].maximum == rank
	})
	return i, i < len(s.spots) && s.spots[i].rank == rank
}

func (b *baker) shelve(s *shelf, i int, child *xmltree.Node) {
	var following *xmltree.Node
	if i < len(s.spots) {
		following = s.spots[i].node
	}
	b.move(child, s.parent, following)
	s.note(i, child)
}

func (b *baker) insertInOrder(o *ordering, parent, node *xmltree.Node) {
	// A node that is already inside changes the keys of others as it goes.
	if b.holds(parent, node) {
		b.shelves = nil
		defer func() { b.shelves = nil }()
	}
	switch k := b.keyOf(node, o.key, o); {
	case o.group == nil:
		b.insertByKey(o, parent, node, k)
	case k.found:
		b.insertByGroup(o, parent, node, k)
	default:
		b.move(node, parent, nil)
		if node.Attr("class") == groupClass {
			b.shelves = nil
		}
	}
}

func (b *baker) insertByKey(o *ordering, parent, node *xmltree.Node, k key) {
	s := b.shelfOf(o, parent, false)
	switch i, equal := s.search(k.rank, o.merges); {
	case !k.found:
		b.shelve(s, len(s.spots), node)
	case equal:
		b.merge(s.spots[i].node, node)
		s.refresh(i)
	default:
		b.shelve(s, i, node)
	}
}

// merge gives the children of node, but for the first, to its equal.
func (b *baker) merge(equal, node *xmltree.Node) {
	if equal == node {
		return
	}
	for c := secondChild(node); c != nil; c = secondChild(node) {
		b.move(c, equal, nil)
	}
}

func (b *baker) insertByGroup(o *ordering, parent, node *xmltree.Node, k key) {
	group, s := b.keyOf(node, o.group, o), b.shelfOf(o, parent, true)
	i, equal := s.search(group.rank, true)
	if equal {
		b.insertByKey(o, s.spots[i].node, node, k)
		s.refresh(i)
		return
	}
	b.checkNotInside(node, parent)
	if i < len(s.spots) && s.spots[i].node == node { // it cannot also be what its group stands before
		i++
	}
	b.shelve(s, i, b.newGroup(group.text, node))
}

func (b *baker) newGroup(title string, first *xmltree.Node) *xmltree.Node {
	b.spend(len(title))
	group, label := b.newElement("div"), b.newElement("span")
	group.SetAttr("class", groupClass)
	label.SetAttr("class", "group-label")
	label.Head = title
	group.Append(label)
	group.Append(first)
	return group
}
