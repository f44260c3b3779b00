package shacl

import (
	"slices"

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
		for _, find := range shape.targets {
			for _, node := range find(data) {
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
