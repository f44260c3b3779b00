package record

import (
	"maps"
	"slices"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// Split finds the records in a file. A named graph is one record. Triples
// outside any are divided among the resources that have an admin node.
// hint is the id that the file's name suggests.
func Split(file *rdf.Dataset, hint ID) (map[ID]*rdf.Graph, error) {
	records := map[ID]*rdf.Graph{}
	if file.Default.Len() > 0 {
		roots := rootsOf(file.Default, hint)
		if len(roots) == 0 {
			return nil, fault.New(fault.Invalid, "It is not clear which record this is. Give it an admin node, or name the file for the resource that it describes, as in P1583.ttl.")
		}
		records = partition(file.Default, roots)
	}
	for _, name := range file.Names() {
		id, err := ParseAddress(Prefixes.Format(name))
		if err != nil || records[id] != nil {
			return nil, fault.New(fault.Invalid, "The graph %s must be named for a record that the file holds once, as in bdg:P1583.", Prefixes.Format(name))
		}
		records[id] = file.Named[name]
	}
	if len(records) == 0 {
		return nil, fault.New(fault.Invalid, "The file holds no triples.")
	}
	return records, nil
}

// rootsOf puts the hint first, if it is among them.
func rootsOf(g *rdf.Graph, hint ID) []ID {
	roots := map[ID]bool{}
	for _, t := range g.ByPredicate(adminAbout) {
		if id, ok := IDOf(t.O); ok && id.Type().Class() != "" && g.Describes(t.O) && !strings.Contains(string(id), "_") {
			roots[id] = true
		}
	}
	if hint.Valid() && hint.Type().Class() != "" && g.Describes(hint.Term()) {
		delete(roots, hint)
		return append([]ID{hint}, slices.Sorted(maps.Keys(roots))...)
	}
	if len(roots) == 0 {
		return unreferenced(g)
	}
	return slices.Sorted(maps.Keys(roots))
}

// unreferenced finds the only resource that no other refers to.
func unreferenced(g *rdf.Graph) []ID {
	tops := slices.DeleteFunc(Typed(g), func(id ID) bool {
		return g.Mentions(id.Term()) > 0 || id.Type().Class() == "" || id.Parent() != id
	})
	if len(tops) != 1 {
		return nil
	}
	return tops
}

// partition gives each root the triples that it reaches without passing another
// root. The first root also gets the unreachable ones, so that no triple is lost.
func partition(g *rdf.Graph, roots []ID) map[ID]*rdf.Graph {
	records, rest := map[ID]*rdf.Graph{}, g.Clone()
	isRoot := map[rdf.Term]bool{}
	for _, id := range roots {
		isRoot[id.Term()] = true
	}
	for _, id := range roots {
		reached := reachable(g, id, isRoot)
		records[id] = rdf.NewGraph(reached...)
		rest.RemoveAll(reached)
	}
	records[roots[0]].AddAll(rest.Triples())
	return records
}

func reachable(g *rdf.Graph, root ID, isRoot map[rdf.Term]bool) (triples []rdf.Triple) {
	nodes, seen := []rdf.Term{root.Term()}, map[rdf.Term]bool{}
	if root.Type() == Outline {
		nodes = append(nodes, g.Subjects(BDO.Term("inRootInstance"), g.Object(root.Term(), OutlineOf))...)
	}
	for i := 0; i < len(nodes); i++ {
		if seen[nodes[i]] || i > 0 && isRoot[nodes[i]] {
			continue
		}
		seen[nodes[i]] = true
		for _, t := range g.BySubject(nodes[i]) {
			triples, nodes = append(triples, t), append(nodes, t.O)
		}
		nodes = append(nodes, g.Subjects(adminAbout, nodes[i])...)
	}
	return triples
}
