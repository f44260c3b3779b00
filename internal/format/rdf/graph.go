package rdf

import (
	"maps"
	"slices"
)

// Graph is a set of triples, indexed by subject and by object. Every method
// that lists something returns a fresh slice, sorted by Compare. Any number of
// goroutines may read a graph that none is changing. The zero Graph is empty.
type Graph struct {
	ids     map[Term]id
	nodes   []node
	triples map[[3]id]struct{}
}

type id int32

type node struct {
	term    Term
	out, in []edge
}

type edge struct{ predicate, other id }

// NewGraph makes a graph of these triples.
func NewGraph(triples ...Triple) *Graph {
	g := &Graph{}
	g.AddAll(triples)
	return g
}

// NewGraphFor makes an empty graph with capacity for about this many triples.
func NewGraphFor(triples int) *Graph {
	return &Graph{ids: make(map[Term]id, triples), nodes: make([]node, 0, triples), triples: make(map[[3]id]struct{}, triples)}
}

// Len counts the triples.
func (g *Graph) Len() int { return len(g.triples) }

// Add puts a triple into the graph, unless it is there.
func (g *Graph) Add(s, p, o Term) {
	if g.ids == nil {
		*g = *NewGraphFor(0)
	}
	key, before := [3]id{g.intern(s), g.intern(p), g.intern(o)}, len(g.triples)
	g.triples[key] = struct{}{}
	if len(g.triples) > before {
		subject, object := &g.nodes[key[0]], &g.nodes[key[2]]
		subject.out = append(subject.out, edge{key[1], key[2]})
		object.in = append(object.in, edge{key[1], key[0]})
	}
}

func (g *Graph) intern(t Term) id {
	n, ok := g.ids[t]
	if !ok {
		n = id(len(g.nodes))
		g.ids[t] = n
		g.nodes = append(g.nodes, node{term: t})
	}
	return n
}

// AddAll adds triples as they are. To join two documents, use Merge.
func (g *Graph) AddAll(triples []Triple) {
	for _, t := range triples {
		g.Add(t.S, t.P, t.O)
	}
}

// Has reports whether the graph holds a triple.
func (g *Graph) Has(s, p, o Term) bool {
	_, ok := g.find(s, p, o)
	return ok
}

func (g *Graph) find(s, p, o Term) (key [3]id, ok bool) {
	for i, t := range [3]Term{s, p, o} {
		if key[i], ok = g.ids[t]; !ok {
			return key, false
		}
	}
	_, ok = g.triples[key]
	return key, ok
}

// Remove takes a triple out of the graph, if it is there.
func (g *Graph) Remove(s, p, o Term) {
	key, ok := g.find(s, p, o)
	if !ok {
		return
	}
	delete(g.triples, key)
	subject, object := &g.nodes[key[0]], &g.nodes[key[2]]
	subject.out = without(subject.out, edge{key[1], key[2]})
	object.in = without(object.in, edge{key[1], key[0]})
}

func without(edges []edge, e edge) []edge {
	last := len(edges) - 1
	edges[slices.Index(edges, e)] = edges[last]
	return edges[:last]
}

// RemoveAll takes these triples out of the graph.
func (g *Graph) RemoveAll(triples []Triple) {
	for _, t := range triples {
		g.Remove(t.S, t.P, t.O)
	}
}

// Set makes objects the only values of p on s. With none, it removes them all.
func (g *Graph) Set(s, p Term, objects ...Term) {
	for _, o := range g.Objects(s, p) {
		g.Remove(s, p, o)
	}
	for _, o := range objects {
		g.Add(s, p, o)
	}
}

// Clone makes a copy that shares nothing with g.
func (g *Graph) Clone() *Graph {
	nodes := make([]node, len(g.nodes))
	for i, n := range g.nodes {
		nodes[i] = node{n.term, slices.Clone(n.out), slices.Clone(n.in)}
	}
	return &Graph{ids: maps.Clone(g.ids), nodes: nodes, triples: maps.Clone(g.triples)}
}

// Merge adds the triples of another document, and keeps its blank nodes apart
// from those of g.
func (g *Graph) Merge(other *Graph) {
	suffix := g.unusedSuffix(other)
	apart := func(t Term) Term {
		if t.IsBlank() {
			t.Value += suffix
		}
		return t
	}
	for t := range other.all {
		g.Add(apart(t.S), t.P, apart(t.O))
	}
}

func (g *Graph) unusedSuffix(other *Graph) (suffix string) {
	clashes := func(n node) bool {
		_, taken := g.ids[Blank(n.term.Value+suffix)]
		return taken && n.term.IsBlank()
	}
	for slices.ContainsFunc(other.nodes, clashes) {
		suffix += "m"
	}
	return suffix
}

// Dataset is a default graph and any number of named ones.
type Dataset struct {
	Default *Graph
	Named   map[Term]*Graph
}

// NewDataset makes an empty dataset.
func NewDataset() *Dataset { return &Dataset{Default: NewGraph(), Named: map[Term]*Graph{}} }

// Graph returns the graph of that name, and makes it if need be.
func (d *Dataset) Graph(name Term) *Graph {
	if d.Named[name] == nil {
		d.Named[name] = NewGraph()
	}
	return d.Named[name]
}

// Names lists the names of the graphs in order.
func (d *Dataset) Names() []Term { return slices.SortedFunc(maps.Keys(d.Named), Compare) }
