package mathml

import (
	"cmp"
	"slices"
	"strconv"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// The operator precedences, from the lowest.
const (
	implication = iota + 1
	disjunction
	conjunction
	relation
	addition
	ranged // a sum, an integral or a derivative, which reaches over a product
	multiplication
	stacked // a fraction or a power
	highest
)

var infix = map[string]struct {
	sign       string
	precedence int
}{
	"implies": {"⇒", implication}, "equivalent": {"≡", implication},
	"or": {"∨", disjunction}, "xor": {"⊕", disjunction}, "and": {"∧", conjunction},
	"eq": {"=", relation}, "neq": {"≠", relation}, "lt": {"<", relation}, "gt": {">", relation},
	"leq": {"≤", relation}, "geq": {"≥", relation}, "approx": {"≈", relation}, "tendsto": {"→", relation},
	"factorof": {"∣", relation}, "in": {"∈", relation}, "notin": {"∉", relation},
	"subset": {"⊆", relation}, "prsubset": {"⊂", relation}, "notsubset": {"⊈", relation}, "notprsubset": {"⊄", relation},
	"plus": {"+", addition}, "minus": {"−", addition}, "union": {"∪", addition}, "setdiff": {"∖", addition},
	"times": {"⋅", multiplication}, "intersect": {"∩", multiplication}, "compose": {"∘", multiplication},
	"rem": {"mod", multiplication}, "scalarproduct": {"⋅", multiplication}, "vectorproduct": {"×", multiplication},
	"cartesianproduct": {"×", multiplication}, "outerproduct": {"⊗", multiplication},
}

var (
	applications  = markup.NewNames(`apply bind reln`)
	qualifiers    = markup.NewNames(`condition degree domainofapplication logbase lowlimit uplimit`)
	stacking      = markup.NewNames(`divide exp inverse power transpose`)
	differentials = map[string]string{"diff": "d", "partialdiff": "∂"}
)

// application is an operator with its operands. All else in it is already presented.
type application struct {
	operator  *xmltree.Node
	operands  []*xmltree.Node
	variables []*xmltree.Node
	degrees   []*xmltree.Node // of each variable, or nil
	qualified map[string]*xmltree.Node
}

func newApplication(children []*xmltree.Node) application {
	a := application{operator: children[0], qualified: map[string]*xmltree.Node{}}
	for _, n := range children[1:] {
		switch {
		case n.Local == "bvar":
			degree := n.Child(xmltree.Named("degree"))
			if degree != nil {
				degree.Remove()
				degree = mixed(degree)
			}
			a.degrees, a.variables = append(a.degrees, degree), append(a.variables, mixed(n))
		case qualifiers[n.Local]:
			a.qualified[n.Local] = mixed(n)
		default:
			a.operands = append(a.operands, n)
		}
	}
	return a
}

func (a application) present() *xmltree.Node {
	name := a.operator.Local
	switch count := len(a.operands); {
	case infix[name].sign != "":
		return a.chain()
	case large[name] != "":
		return a.largeOperator()
	case name == "divide" && count == 2:
		return element("mfrac", presentAll(a.operands)...)
	case name == "power" && count == 2:
		return element("msup", operand(a.operands[0], highest), present(a.operands[1]))
	case count == 1:
		if unary := a.unary(a.operands[0]); unary != nil {
			return unary
		}
	}
	return a.call()
}

// call writes a function before its arguments, and its qualifiers below it.
func (a application) call() *xmltree.Node {
	function := present(a.operator)
	below := slices.Clone(a.variables)
	for _, name := range []string{"condition", "domainofapplication", "logbase"} {
		if qualifier := a.qualified[name]; qualifier != nil {
			below = append(below, qualifier)
		}
	}
	if len(below) > 0 {
		function = element("msub", function, separated(",", below...))
	}
	return element("mrow", function, fenced(fences["list"], presentAll(a.operands)...))
}

func (a application) unary(x *xmltree.Node) *xmltree.Node {
	switch name := a.operator.Local; name {
	case "abs", "card", "floor", "ceiling":
		return fenced(fences[name], present(x))
	case "root":
		if degree := a.qualified["degree"]; degree != nil {
			return element("mroot", present(x), degree)
		}
		return element("msqrt", present(x))
	case "conjugate", "mean":
		return element("mover", present(x), token("mo", "¯"))
	case "factorial":
		return element("mrow", operand(x, highest), token("mo", "!"))
	case "exp":
		return element("msup", token("mi", "e"), present(x))
	case "inverse":
		return element("msup", operand(x, highest), token("mn", "−1"))
	case "transpose":
		return element("msup", operand(x, highest), token("mi", "T"))
	case "diff", "partialdiff":
		if len(a.variables) == 0 {
			return element("msup", operand(x, highest), token("mo", "′"))
		}
		return element("mrow", a.derivative(differentials[name]), operand(x, highest))
	}
	return nil
}

func (a application) derivative(d string) *xmltree.Node {
	above, below := raised(token("mi", d), a.order()), element("mrow")
	for i, variable := range a.variables {
		below.Append(token("mi", d))
		below.Append(raised(variable, a.degrees[i]))
	}
	return element("mfrac", above, below)
}

// order is the total degree of a derivative, or nil for a first one.
func (a application) order() *xmltree.Node {
	if total := a.qualified["degree"]; total != nil {
		return total
	}
	if cmp.Or(a.degrees...) == nil {
		if len(a.variables) == 1 {
			return nil
		}
		return token("mn", strconv.Itoa(len(a.variables)))
	}
	terms := make([]*xmltree.Node, len(a.degrees))
	for i, degree := range a.degrees {
		terms[i] = copyDegree(cmp.Or(degree, token("mn", "1")))
	}
	return separated("+", terms...)
}

// copyDegree copies a degree, unless it is long: derivatives nested in one
// would double it at each level.
func copyDegree(degree *xmltree.Node) *xmltree.Node {
	const mostElements = 32
	if len(slices.Collect(degree.Descendants())) > mostElements {
		return token("mo", "…")
	}
	return degree.Clone()
}

func raised(base, exponent *xmltree.Node) *xmltree.Node {
	if exponent == nil {
		return base
	}
	return element("msup", base, exponent)
}

func (a application) chain() *xmltree.Node {
	operator, row := infix[a.operator.Local], element("mrow")
	for i, x := range a.operands {
		precedence := operator.precedence
		if i > 0 || len(a.operands) == 1 {
			row.Append(token("mo", operator.sign))
			precedence++ // as in a − (b − c)
		}
		row.Append(operand(x, precedence))
	}
	return row
}

// largeOperator presents a sum, a product, an integral or a limit.
func (a application) largeOperator() *xmltree.Node {
	name := a.operator.Local
	row := element("mrow", element("munderover", token("mo", large[name]), a.start(), cmp.Or(a.qualified["uplimit"], element("mrow"))))
	for _, x := range a.operands {
		row.Append(operand(x, ranged))
	}
	if name == "int" {
		for _, variable := range a.variables {
			row.Append(element("mrow", token("mi", "d"), variable))
		}
	}
	return row
}

// start is what stands below a large operator.
func (a application) start() *xmltree.Node {
	low, domain := a.qualified["lowlimit"], cmp.Or(a.qualified["condition"], a.qualified["domainofapplication"])
	switch name := a.operator.Local; {
	case name == "int" || len(a.variables) == 0:
		return cmp.Or(low, domain, element("mrow"))
	case low == nil:
		return cmp.Or(domain, separated(",", a.variables...))
	case name == "limit":
		return separated("→", separated(",", a.variables...), low)
	}
	return separated("=", separated(",", a.variables...), low)
}

// operand brackets an expression whose precedence is below the given one.
func operand(n *xmltree.Node, precedence int) *xmltree.Node {
	if precedenceOf(n) < precedence {
		return fenced(fences["list"], present(n))
	}
	return present(n)
}

func precedenceOf(n *xmltree.Node) int {
	first := n.FirstElement()
	switch {
	case n.Local == "cn" && (isNegative(n.Head) || first != nil && n.Attr("type") != "rational"):
		return addition
	case n.Local == "cn" && first != nil:
		return stacked
	case !applications[n.Local] || first == nil:
		return highest
	case large[first.Local] != "" || differentials[first.Local] != "":
		return ranged
	case stacking[first.Local]:
		return stacked
	}
	return cmp.Or(infix[first.Local].precedence, highest)
}
