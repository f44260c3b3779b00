package rdf

import (
	"hash/maphash"
	"maps"
)

// Isomorphic reports whether two graphs differ in no more than the labels of
// their blank nodes. The search is bounded: it may answer false for large
// graphs whose blank nodes are all alike, and never answers true wrongly.
func Isomorphic(a, b *Graph) bool {
	if a.Len() != b.Len() {
		return false
	}
	m := matcher{a: a, b: b, seed: maphash.MakeSeed(), steps: 10_000_000}
	return m.match(blankColours(a), blankColours(b))
}

// colours sorts blank nodes into classes that their surroundings cannot tell apart.
type colours map[Term]uint64

func blankColours(g *Graph) colours {
	c := colours{}
	for _, n := range g.nodes {
		if n.term.IsBlank() && len(n.in)+len(n.out) > 0 {
			c[n.term] = 0
		}
	}
	return c
}

func (c colours) classes() map[uint64][]Term {
	classes := map[uint64][]Term{}
	for t, colour := range c {
		classes[colour] = append(classes[colour], t)
	}
	return classes
}

type matcher struct {
	a, b  *Graph
	seed  maphash.Seed
	steps int
}

func (m *matcher) match(a, b colours) bool {
	a, b = m.refine(m.a, a), m.refine(m.b, b)
	left, right := a.classes(), b.classes()
	if m.steps < 0 || !maps.EqualFunc(left, right, func(x, y []Term) bool { return len(x) == len(y) }) {
		return false
	}
	if m.pairsUp(left, right) {
		return true
	}
	for colour, class := range left {
		if len(class) > 1 {
			return m.guess(a, b, class[0], right[colour])
		}
	}
	return false
}

// guess tries each candidate as the image of node.
func (m *matcher) guess(a, b colours, node Term, candidates []Term) bool {
	for _, candidate := range candidates {
		left, right := maps.Clone(a), maps.Clone(b)
		left[node]++
		right[candidate]++
		if found := m.match(left, right); found || m.steps < 0 {
			return found
		}
	}
	return false
}

// pairsUp pairs the members of each class as they come, and checks the result.
func (m *matcher) pairsUp(left, right map[uint64][]Term) bool {
	images := map[Term]Term{}
	for colour, class := range left {
		for i, t := range class {
			images[t] = right[colour][i]
		}
	}
	image := func(t Term) Term {
		if t.IsBlank() {
			return images[t]
		}
		return t
	}
	for t := range m.a.all {
		if m.steps--; !m.b.Has(image(t.S), t.P, image(t.O)) {
			return false
		}
	}
	return true
}

func (m *matcher) refine(g *Graph, c colours) colours {
	for count := 0; m.steps >= 0; {
		next := make(colours, len(c))
		for t, colour := range c {
			n := g.node(t)
			next[t] = maphash.Comparable(m.seed, [3]uint64{colour, m.sum(g, c, n.out), m.sum(g, c, n.in)})
		}
		c = next
		before := count
		if count = len(c.classes()); count == before {
			break
		}
	}
	return c
}

func (m *matcher) sum(g *Graph, c colours, edges []edge) (sum uint64) {
	type neighbour struct {
		predicate, term Term
		colour          uint64
	}
	m.steps -= len(edges)
	for _, e := range edges {
		n := neighbour{predicate: g.nodes[e.predicate].term, term: g.nodes[e.other].term}
		if n.term.IsBlank() {
			n.term, n.colour = Term{}, c[n.term]
		}
		sum += maphash.Comparable(m.seed, n)
	}
	return sum
}
