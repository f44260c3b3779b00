package record

import (
	"time"

	"pressmark/internal/format/rdf"
)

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
