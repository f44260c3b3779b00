package shacl

import (
	"fmt"
	"slices"
	"strings"

	"pressmark/internal/format/rdf"
)

// Report is the outcome of a validation, in a stable order.
type Report struct {
	Results   []Result
	Truncated bool // there were more than Options.MaxResults
}

// Result is one constraint that a node does not meet.
type Result struct {
	Focus     rdf.Term
	Path      string   // in SPARQL's syntax, with Options.Prefixes; empty for a node shape
	Value     rdf.Term // zero where no one value is at fault
	Severity  rdf.Term
	Component rdf.Term
	Shape     rdf.Term
	Message   string // the shape's own, in English if it has several, or else a plain default

	path     *path
	messages []rdf.Term
}

// Conforms reports whether there is no result, of any severity.
func (r Report) Conforms() bool { return len(r.Results) == 0 }

func (s scope) result(p *path, component string, value rdf.Term, message string) Result {
	messages := s.shape.messages
	if len(messages) == 0 {
		if !value.IsZero() {
			message = fmt.Sprintf("%.200s %s", s.options.Prefixes.Format(value), message)
		}
		messages = []rdf.Term{rdf.LangString(message, "en")}
	}
	english := slices.IndexFunc(messages, func(m rdf.Term) bool { return languageMatches(m.Lang, "en") })
	return Result{
		Focus: s.node, Path: p.format(s.options.Prefixes), Value: value, Severity: s.shape.severity,
		Component: SH.Term(component + "ConstraintComponent"), Shape: s.shape.node,
		Message: messages[max(english, 0)].Value, path: p, messages: messages,
	}
}

func languageMatches(tag, languageRange string) bool {
	return tag != "" && (languageRange == "*" || strings.HasPrefix(strings.ToLower(tag)+"-", strings.ToLower(languageRange)+"-"))
}

// Graph is the report as an sh:ValidationReport.
func (r Report) Graph() *rdf.Graph {
	b := reportBuilder{Graph: rdf.NewGraph()}
	report := b.blank()
	b.Add(report, rdf.Type, SH.Term("ValidationReport"))
	b.Add(report, SH.Term("conforms"), rdf.Boolean(r.Conforms()))
	for _, result := range r.Results {
		b.Add(report, SH.Term("result"), b.result(result))
	}
	return b.Graph
}

type reportBuilder struct {
	*rdf.Graph
	blanks int
}

func (b *reportBuilder) blank() rdf.Term {
	b.blanks++
	return rdf.Blank(fmt.Sprint("report", b.blanks))
}

func (b *reportBuilder) result(r Result) rdf.Term {
	node := b.blank()
	b.Add(node, rdf.Type, SH.Term("ValidationResult"))
	b.Set(node, SH.Term("resultMessage"), r.messages...)
	for name, value := range map[string]rdf.Term{
		"focusNode": r.Focus, "resultPath": b.path(r.path), "value": r.Value,
		"resultSeverity": r.Severity, "sourceConstraintComponent": r.Component, "sourceShape": r.Shape,
	} {
		if !value.IsZero() {
			b.Add(node, SH.Term(name), value)
		}
	}
	return node
}

func (b *reportBuilder) path(p *path) rdf.Term {
	switch {
	case p == nil:
		return rdf.Term{}
	case p.operator == "":
		return p.predicate
	case p.operator == sequence:
		return b.list(p.parts)
	}
	node := b.blank()
	if p.operator == alternative {
		b.Add(node, SH.Term(alternative), b.list(p.parts))
	} else {
		b.Add(node, SH.Term(p.operator), b.path(p.parts[0]))
	}
	return node
}

func (b *reportBuilder) list(parts []*path) rdf.Term {
	if len(parts) == 0 {
		return rdf.Nil
	}
	cell := b.blank()
	b.Add(cell, rdf.First, b.path(parts[0]))
	b.Add(cell, rdf.Rest, b.list(parts[1:]))
	return cell
}
