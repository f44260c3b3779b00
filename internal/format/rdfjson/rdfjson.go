// Package rdfjson writes RDF/JSON, the W3C's subject, predicate, object form.
package rdfjson

import (
	"encoding/json"

	"pressmark/internal/format/rdf"
)

type object struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Lang     string `json:"lang,omitempty"`
	Datatype string `json:"datatype,omitempty"`
}

// Write serializes a graph as RDF/JSON. The same graph always gives the same bytes.
func Write(g *rdf.Graph) []byte {
	subjects := map[string]map[string][]object{}
	for _, s := range g.AllSubjects() {
		properties := map[string][]object{}
		for _, t := range g.BySubject(s) {
			properties[t.P.Value] = append(properties[t.P.Value], describe(t.O))
		}
		subjects[describe(s).Value] = properties
	}
	data, _ := json.Marshal(subjects) // maps of strings always marshal
	return data
}

func describe(t rdf.Term) object {
	switch {
	case t.IsIRI():
		return object{Type: "uri", Value: t.Value}
	case t.IsBlank():
		return object{Type: "bnode", Value: t.String()}
	case t.Lang != "" || t.Datatype == rdf.XSDString.Value:
		return object{Type: "literal", Value: t.Value, Lang: t.Lang}
	}
	return object{Type: "literal", Value: t.Value, Datatype: t.Datatype}
}
