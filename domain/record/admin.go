package record

import (
	"time"

	"pressmark/internal/format/rdf"
)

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

// Stamp says who makes a change and when, for the log inside the record.
type Stamp struct {
	By ID        `json:"by"`
	At time.Time `json:"at"`
	// Batch marks a change that a tool made, not a cataloguer by hand.
	Batch bool `json:"batch"`
	// Random returns a string of random capitals and digits.
	Random func(length int) string `json:"-"`
}

const entryNameLength = 12

// LogSave adds the entry of a save, and on the first one names the graph.
func (s Stamp) LogSave(g *rdf.Graph, id ID, existed bool, m Message) {
	if existed {
		s.log(g, id, "UpdateData", m, id)
		return
	}
	s.log(g, id, "InitialDataCreation", m, id)
	g.Add(Admin(g, id), ADM.Term("graphId"), BDG.Term(string(id)))
}

// log adds one entry to the record, which the resources in about share.
func (s Stamp) log(g *rdf.Graph, id ID, class string, m Message, about ...ID) {
	entry := BDA.Term("LG0" + string(id) + "_" + s.Random(entryNameLength))
	g.Add(entry, rdf.Type, ADM.Term(class))
	g.Add(entry, ADM.Term("logWho"), s.By.Term())
	g.Add(entry, ADM.Term("logDate"), dateTime(s.At))
	g.Add(entry, ADM.Term("logMessage"), m.Term())
	if s.Batch {
		g.Add(entry, ADM.Term("logMethod"), BDA.Term("BatchMethod"))
	}
	for _, resource := range about {
		g.Add(ensureAdmin(g, resource), logEntry, entry)
	}
}

func dateTime(t time.Time) rdf.Term {
	return rdf.Typed(t.UTC().Format("2006-01-02T15:04:05.000Z"), rdf.XSDDateTime)
}
