package shacl

import (
	"fmt"
	"slices"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// Target asks that a node be validated against a shape.
type Target struct{ Shape, Node rdf.Term }

// Validate checks data against every shape's own targets, and also against the
// given ones; a node that is targeted both ways is checked once. It fails with
// fault.TooLarge at a limit of Options.
func (s *Shapes) Validate(data *rdf.Graph, also ...Target) (Report, error) {
	var targets []Target
	for _, shape := range s.targeted {
		for _, target := range shape.targets {
			for _, node := range focusNodes(data, target) {
				targets = append(targets, Target{shape.node, node})
			}
		}
	}
	r := run{options: &s.options, data: data}
	done := map[Target]bool{}
	for _, target := range append(targets, also...) {
		shape := s.byNode[target.Shape]
		if shape == nil {
			return Report{}, fault.New(fault.Invalid, "there is no shape %s", s.options.Prefixes.Format(target.Shape))
		}
		if !done[target] {
			done[target] = true
			r.validate(shape, target.Node)
		}
	}
	if r.err != nil {
		return Report{}, r.err
	}
	return r.report, nil
}

// run is the state of one validation.
type run struct {
	options *Options
	data    *rdf.Graph
	report  Report
	err     error
	steps   int
	active  []visit
	// While probing, only whether anything fails matters, and nothing is reported.
	probing, failed bool
}

type visit struct {
	shape *shape
	node  rdf.Term
}

// scope is what a constraint looks at: one focus node and its values.
type scope struct {
	*run
	visit
	values []rdf.Term
}

type constraint func(scope)

// countSteps counts steps against MaxSteps, and reports whether validation continues.
func (r *run) countSteps(steps int) bool {
	if r.steps += steps; r.steps > r.options.MaxSteps && r.err == nil {
		r.err = fault.New(fault.TooLarge, "validation passed its limit of %d steps", r.options.MaxSteps)
	}
	return r.err == nil && !r.failed && !r.report.Truncated
}

// validate assumes that a node conforms while it is being checked against the same
// shape further up, so that recursive shapes end.
func (r *run) validate(s *shape, node rdf.Term) {
	here := visit{s, node}
	if !r.countSteps(1+len(r.active)/8) || slices.Contains(r.active, here) {
		return
	}
	if len(r.active) >= r.options.MaxNesting {
		r.err = fault.New(fault.TooLarge, "validation passed the nesting limit of %d shapes", r.options.MaxNesting)
		return
	}
	r.active = append(r.active, here)
	within := scope{r, here, s.path.follow(r, node, false)}
	for _, check := range s.constraints {
		if r.countSteps(len(within.values)) {
			check(within)
		}
	}
	r.active = r.active[:len(r.active)-1]
}

func (r *run) conforms(s *shape, node rdf.Term) bool {
	probing, failed := r.probing, r.failed
	r.probing, r.failed = true, false
	r.validate(s, node)
	conforms := !r.failed
	r.probing, r.failed = probing, failed
	return conforms
}

func (s scope) fail(component string, value rdf.Term, message string) {
	s.failOn(s.shape.path, component, value, message)
}

func (s scope) failOn(p *path, component string, value rdf.Term, message string) {
	switch {
	case s.probing:
		s.failed = true
	case len(s.report.Results) >= s.options.MaxResults:
		s.report.Truncated = true
	default:
		s.report.Results = append(s.report.Results, s.result(p, component, value, message))
	}
}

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
