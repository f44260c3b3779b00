package record

import "pressmark/internal/format/rdf"

// Admin is the node that holds a resource's status, access and log.
func Admin(g *rdf.Graph, id ID) rdf.Term {
	usual := BDA.Term(string(id))
	if others := g.Subjects(adminAbout, id.Term()); len(others) > 0 && !g.Has(usual, adminAbout, id.Term()) {
		return others[0]
	}
	return usual
}

// ensureAdmin makes the admin node if the graph lacks it.
func ensureAdmin(g *rdf.Graph, id ID) rdf.Term {
	admin := Admin(g, id)
	if !g.Has(admin, adminAbout, id.Term()) {
		g.Add(admin, rdf.Type, ADM.Term("AdminData"))
		g.Add(admin, adminAbout, id.Term())
	}
	return admin
}

// Status is the record's status, or the zero Term.
func Status(g *rdf.Graph, id ID) rdf.Term { return g.Object(Admin(g, id), status) }

// SetStatus gives a record one status, and an admin node if it lacks one.
func SetStatus(g *rdf.Graph, id ID, value rdf.Term) { g.Set(ensureAdmin(g, id), status, value) }

// set makes value the only one of a property, and reports whether it was not.
func set(g *rdf.Graph, subject, property, value rdf.Term) (changed bool) {
	old := g.Objects(subject, property)
	g.Set(subject, property, value)
	return len(old) != 1 || old[0] != value
}

// Unlink drops what is left of nodes that a save took out of a record: their
// triples, their admin nodes, and whatever only they referred to. The record's
// own admin node keeps its log, under its new name if the save renamed it.
func Unlink(g *rdf.Graph, id ID, oldAdmin rdf.Term, nodes []rdf.Term) {
	admin := Admin(g, id)
	if oldAdmin != admin {
		for _, t := range g.BySubject(oldAdmin) {
			g.Remove(t.S, t.P, t.O)
			g.Add(admin, t.P, t.O)
		}
	}
	for i := 0; i < len(nodes); i++ {
		if nodes[i] == id.Term() || nodes[i] == admin {
			continue
		}
		own := g.BySubject(nodes[i])
		g.RemoveAll(own)
		nodes = append(nodes, g.Subjects(adminAbout, nodes[i])...)
		for _, t := range own {
			if g.Describes(t.O) && g.Mentions(t.O) == 0 {
				nodes = append(nodes, t.O)
			}
		}
	}
}
