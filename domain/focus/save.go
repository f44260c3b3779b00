package focus

import (
	"fmt"
	"strings"

	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/format/shacl"
)

const maxStrayShown = 20

// Check refuses a body that holds more than a focus graph, or that does not
// conform. The top shape applies to the resource whether it is typed or not.
func (s *Shape) Check(body *rdf.Graph, id record.ID) error {
	if stray, _ := rdf.Diff(body, s.Cut(body, id)); len(stray) > 0 {
		return strayError(stray, id)
	}
	report, err := s.validator.Validate(body, shacl.Target{Shape: s.top, Node: id.Term()})
	switch {
	case err != nil:
		return err
	case !report.Conforms():
		return violationError(report, id)
	case body.Len() == 0:
		return fault.New(fault.Invalid, "The body says nothing about %s.", id.QName())
	}
	return nil
}

func strayError(stray []rdf.Triple, id record.ID) error {
	lines, format := []string{fmt.Sprintf("The focus graph of %s has no place for these triples:", id.QName())}, record.Prefixes.Format
	for _, t := range stray[:min(len(stray), maxStrayShown)] {
		lines = append(lines, fmt.Sprintf("%.300s %.300s %.300s", format(t.S), format(t.P), format(t.O)))
	}
	if more := len(stray) - maxStrayShown; more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return fault.New(fault.Invalid, "%s", strings.Join(lines, "\n"))
}

// violationError has a line for each result: node, path, message and constraint.
func violationError(report shacl.Report, id record.ID) error {
	lines := []string{id.QName() + " does not conform to its shapes:"}
	for _, r := range report.Results {
		place := strings.TrimSpace(record.Prefixes.Format(r.Focus) + " " + r.Path)
		constraint := strings.TrimPrefix(r.Component.Value, string(shacl.SH))
		lines = append(lines, fmt.Sprintf("%s: %s (%s)", place, strings.Join(strings.Fields(r.Message), " "), constraint))
	}
	if report.Truncated {
		lines = append(lines, "and more")
	}
	return fault.New(fault.Invalid, "%s", strings.Join(lines, "\n"))
}

// Replace puts body in the place of a resource's focus graph inside a record.
func (s *Shape) Replace(stored, body *rdf.Graph, id record.ID) {
	admin := record.Admin(stored, id)
	old, before := s.cut(stored, id)
	stored.RemoveAll(old.Triples())
	stored.Merge(body)
	_, after := s.cut(stored, id)
	var unlinked []rdf.Term
	for node := range before {
		if !after[node] {
			unlinked = append(unlinked, node)
		}
	}
	record.Unlink(stored, id, admin, unlinked)
}
