package mathml

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/markup"
	"pressmark/internal/xmltree"
)

// infix gives an operator's sign and how tightly it binds.
var infix = map[string]struct {
	sign  string
	binds int
}{
	"implies": {"⇒", 1}, "equivalent": {"≡", 1}, "or": {"∨", 2}, "xor": {"⊕", 2}, "and": {"∧", 3},
	"eq": {"=", 4}, "neq": {"≠", 4}, "lt": {"<", 4}, "gt": {">", 4}, "leq": {"≤", 4}, "geq": {"≥", 4},
	"approx": {"≈", 4}, "tendsto": {"→", 4}, "factorof": {"∣", 4}, "in": {"∈", 4}, "notin": {"∉", 4},
	"subset": {"⊆", 4}, "prsubset": {"⊂", 4}, "notsubset": {"⊈", 4}, "notprsubset": {"⊄", 4},
	"plus": {"+", 5}, "minus": {"−", 5}, "union": {"∪", 5}, "setdiff": {"∖", 5},
	"times": {"⋅", 6}, "intersect": {"∩", 6}, "compose": {"∘", 6}, "rem": {"mod", 6}, "scalarproduct": {"⋅", 6},
	"vectorproduct": {"×", 6}, "cartesianproduct": {"×", 6}, "outerproduct": {"⊗", 6},
}

const tightest = 7

var (
	symbols = map[string]string{
		"infinity": "∞", "pi": "π", "exponentiale": "e", "imaginaryi": "i", "emptyset": "∅", "eulergamma": "γ",
		"reals": "ℝ", "integers": "ℤ", "rationals": "ℚ", "naturalnumbers": "ℕ", "complexes": "ℂ", "primes": "ℙ",
		"not": "¬", "forall": "∀", "exists": "∃", "grad": "∇", "determinant": "det", "sep": ",",
	}
	large  = map[string]string{"sum": "∑", "product": "∏", "int": "∫", "limit": "lim"}
	fences = map[string][2]string{
		"abs": {"|", "|"}, "card": {"|", "|"}, "floor": {"⌊", "⌋"}, "ceiling": {"⌈", "⌉"},
		"set": {"{", "}"}, "list": {"(", ")"}, "vector": {"(", ")"},
		"closed": {"[", "]"}, "open": {"(", ")"}, "open-closed": {"(", "]"}, "closed-open": {"[", ")"},
	}
	qualifiers = markup.NewNames(`bvar condition degree domainofapplication logbase lowlimit uplimit`)
)

// present gives the usual notation for an element of Content MathML.
func present(n *xmltree.Node) *xmltree.Node {
	children := slices.Collect(n.Children())
	switch name := n.Local; {
	case presentation[name]:
		return n
	case (name == "apply" || name == "reln" || name == "bind") && len(children) > 0:
		return newApplication(children).present()
	case name == "interval":
		return fenced(fences[cmp.Or(n.Attr("closure"), "closed")], presentAll(children))
	case name == "set", name == "list", name == "vector":
		return fenced(fences[name], presentAll(children))
	case name == "matrix":
		return fenced(fences["list"], []*xmltree.Node{table(children)})
	case name == "piecewise":
		return element("mrow", token("mo", "{"), table(children))
	case len(children) > 0 || strings.TrimSpace(n.Head) != "":
		return mixed(n)
	case infix[name].sign != "" || large[name] != "":
		return token("mo", cmp.Or(infix[name].sign, large[name]))
	}
	return token("mi", cmp.Or(symbols[n.Local], n.Local))
}

func presentAll(nodes []*xmltree.Node) []*xmltree.Node {
	for i, n := range nodes {
		nodes[i] = present(n)
	}
	return nodes
}

// mixed presents a number or a name, which may hold both text and elements.
func mixed(n *xmltree.Node) *xmltree.Node {
	row, kind := element("mrow"), "mi"
	if n.Local == "cn" {
		kind = "mn"
	}
	addText := func(text string) {
		if text = strings.TrimSpace(text); text != "" {
			row.Append(token(kind, text))
		}
	}
	addText(n.Head)
	for child := range n.Children() {
		tail := child.Tail
		row.Append(present(child))
		addText(tail)
	}
	return row
}

func table(rows []*xmltree.Node) *xmltree.Node {
	result := element("mtable")
	for _, row := range rows {
		result.Append(element("mtr"))
		for cell := range row.Children() {
			result.LastChild.Append(element("mtd", present(cell)))
		}
	}
	return result
}

type application struct {
	operator  *xmltree.Node
	operands  []*xmltree.Node
	qualified map[string]*xmltree.Node
}

func newApplication(children []*xmltree.Node) application {
	a := application{operator: children[0], qualified: map[string]*xmltree.Node{}}
	for _, n := range children[1:] {
		if qualifiers[n.Local] {
			a.qualified[n.Local] = mixed(n)
		} else {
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
		return a.ranging()
	case name == "divide" && count == 2:
		return element("mfrac", presentAll(a.operands)...)
	case name == "power" && count == 2:
		return element("msup", operand(a.operands[0], tightest), present(a.operands[1]))
	case count == 1:
		if unary := a.unary(a.operands[0]); unary != nil {
			return unary
		}
	}
	function := present(a.operator)
	if base := a.qualified["logbase"]; base != nil {
		function = element("msub", function, base)
	}
	return element("mrow", function, fenced(fences["list"], presentAll(a.operands)))
}

func (a application) unary(x *xmltree.Node) *xmltree.Node {
	switch name := a.operator.Local; name {
	case "abs", "card", "floor", "ceiling":
		return fenced(fences[name], []*xmltree.Node{present(x)})
	case "root":
		if degree := a.qualified["degree"]; degree != nil {
			return element("mroot", present(x), degree)
		}
		return element("msqrt", present(x))
	case "conjugate", "mean":
		return element("mover", present(x), token("mo", "¯"))
	case "factorial":
		return element("mrow", operand(x, tightest), token("mo", "!"))
	case "exp":
		return element("msup", token("mi", "e"), present(x))
	case "inverse":
		return element("msup", operand(x, tightest), token("mn", "−1"))
	case "transpose":
		return element("msup", operand(x, tightest), token("mi", "T"))
	case "diff", "partialdiff":
		d := map[string]string{"diff": "d", "partialdiff": "∂"}[name]
		if variable := a.qualified["bvar"]; variable != nil {
			return element("mrow", element("mfrac", token("mi", d), element("mrow", token("mi", d), variable)), operand(x, tightest))
		}
		return element("msup", operand(x, tightest), token("mo", "′"))
	}
	return nil
}

func (a application) chain() *xmltree.Node {
	operator, row := infix[a.operator.Local], element("mrow")
	for i, x := range a.operands {
		binds := operator.binds
		if i > 0 || len(a.operands) == 1 {
			row.Append(token("mo", operator.sign))
			binds++ // as in a − (b − c)
		}
		row.Append(operand(x, binds))
	}
	return row
}

// ranging presents a sum, a product, an integral or a limit.
func (a application) ranging() *xmltree.Node {
	name, variable := a.operator.Local, a.qualified["bvar"]
	below := cmp.Or(a.qualified["condition"], a.qualified["domainofapplication"])
	if low := a.qualified["lowlimit"]; low != nil {
		if below = low; variable != nil && name != "int" {
			below = element("mrow", variable, token("mo", cmp.Or(map[string]string{"limit": "→"}[name], "=")), low)
		}
	}
	row := element("mrow", element("munderover", token("mo", large[name]),
		cmp.Or(below, element("mrow")), cmp.Or(a.qualified["uplimit"], element("mrow"))))
	for _, x := range a.operands {
		row.Append(operand(x, infix["times"].binds))
	}
	if name == "int" && variable != nil {
		row.Append(element("mrow", token("mi", "d"), variable))
	}
	return row
}

// operand brackets an expression that binds less tightly than its place asks.
func operand(n *xmltree.Node, binds int) *xmltree.Node {
	loose := false
	if operator := n.Find(func(*xmltree.Node) bool { return true }); operator != nil && n.Local == "apply" {
		loose = infix[operator.Local].sign != "" && infix[operator.Local].binds < binds ||
			binds == tightest && (operator.Local == "divide" || operator.Local == "power")
	}
	if loose {
		return fenced(fences["list"], []*xmltree.Node{present(n)})
	}
	return present(n)
}

func fenced(pair [2]string, items []*xmltree.Node) *xmltree.Node {
	row := element("mrow", token("mo", pair[0]))
	for i, item := range items {
		if i > 0 {
			row.Append(token("mo", ","))
		}
		row.Append(item)
	}
	row.Append(token("mo", pair[1]))
	return row
}
