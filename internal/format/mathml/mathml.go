// Package mathml rewrites formulas into the parts of MathML that EPUB 3 allows
// and that browsers draw.
package mathml

import (
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

var (
	tokens       = markup.NewNames(`mi mn mo ms mtext`)
	presentation = markup.NewNames(`math annotation annotation-xml semantics maction maligngroup malignmark menclose
		merror mfenced mfrac mglyph mi mlabeledtr mlongdiv mmultiscripts mn mo mover mpadded mphantom mprescripts
		mroot mrow ms mscarries mscarry msgroup msline mspace msqrt msrow mstack mstyle msub msubsup msup mtable
		mtd mtext mtr munder munderover none`)
	arity = map[string]int{"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "munder": 2, "mover": 2, "msubsup": 3, "munderover": 3}
	// requiredChild names the only child that a part of a table may have.
	requiredChild = map[string]string{"mtable": "mtr", "mtr": "mtd", "mlabeledtr": "mtd"}
)

func element(name string, children ...*xmltree.Node) *xmltree.Node {
	n := xmltree.NewElement(xmltree.MathML, name)
	for _, child := range children {
		n.Append(child)
	}
	return n
}

func token(name, text string) *xmltree.Node {
	n := element(name)
	n.Head = text
	return n
}

// Conform makes a cleaned math element valid Presentation MathML.
func Conform(n *xmltree.Node) {
	conformAttributes(n)
	switch {
	case tokens[n.Local], n.Local == "annotation":
		n.Head = n.Empty()
		return
	case n.Local == "mspace":
		n.Empty()
	}
	wrapText(n)
	for child := range n.Children() {
		conformChild(n, child)
	}
	if count, fixed := arity[n.Local]; fixed {
		fitArity(n, count)
	}
	if n.Local == "semantics" && (n.FirstChild == nil || n.FirstChild.Local == "annotation") {
		n.InsertBefore(element("mrow"), n.FirstChild)
	}
}

func conformChild(parent, child *xmltree.Node) {
	annotates := parent.Local == "semantics" && child != parent.FirstChild
	switch {
	case child.Local == "annotation" && parent.Local == "semantics":
	case child.Local == "annotation", child.Local == "annotation-xml", annotates:
		child.Remove()
		return
	case !presentation[child.Local]:
		next := child.Next
		child.Remove()
		child = present(child)
		parent.InsertBefore(child, next)
	case misplaced(parent, child):
		child.Local, child.Attrs = "mrow", nil
	}
	if wanted := requiredChild[parent.Local]; wanted != "" && child.Local != wanted && child.Local != "mlabeledtr" {
		wrapper := element(wanted)
		parent.InsertBefore(wrapper, child)
		wrapper.Append(child)
		child = wrapper
	}
	Conform(child)
}

func misplaced(parent, child *xmltree.Node) bool {
	switch child.Local {
	case "mtr", "mlabeledtr":
		return parent.Local != "mtable"
	case "mtd":
		return requiredChild[parent.Local] == ""
	case "none", "mprescripts":
		return !slices.Contains([]string{"mmultiscripts", "msrow", "mscarries", "mscarry"}, parent.Local)
	}
	return child.Local == "math"
}

func wrapText(n *xmltree.Node) {
	if strings.Trim(n.Head, " \t\r\n") != "" {
		n.InsertBefore(token("mtext", n.Head), n.FirstChild)
		n.Head = ""
	}
	for child := range n.Children() {
		if strings.Trim(child.Tail, " \t\r\n") != "" {
			n.InsertBefore(token("mtext", child.Tail), child.Next)
			child.Tail = ""
		}
	}
}

// fitArity pads the arguments, or gathers the extra ones in the last.
func fitArity(n *xmltree.Node, count int) {
	children := slices.Collect(n.Children())
	if len(children) > count {
		n.Append(element("mrow", children[count-1:]...))
	}
	for range count - len(children) {
		n.Append(element("mrow"))
	}
}
