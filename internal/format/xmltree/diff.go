package xmltree

import "fmt"

// Diff describes the first difference between two trees, or returns "".
// Prefixes, the order of attributes and the tails of the roots do not count.
func Diff(want, got *Node) string {
	if difference := diffNode(want, got); difference != "" {
		return place(want, got) + difference
	}
	w, g := want.FirstChild, got.FirstChild
	for ; w != nil && g != nil; w, g = w.Next, g.Next {
		if difference := Diff(w, g); difference != "" {
			return difference
		}
		if w.Tail != g.Tail {
			return place(w, g) + fmt.Sprintf("the text after it is %.200q, not %.200q", g.Tail, w.Tail)
		}
	}
	switch {
	case w != nil:
		return place(want, got) + fmt.Sprintf("it lacks %.200s", Outer(w))
	case g != nil:
		return place(want, got) + fmt.Sprintf("it also holds %.200s", Outer(g))
	}
	return ""
}

func place(want, got *Node) string {
	return fmt.Sprintf("<%s> (lines %d and %d): ", want.Local, want.Line, got.Line)
}

func diffNode(want, got *Node) string {
	switch {
	case want.Kind != got.Kind || want.Space != got.Space || want.Local != got.Local:
		return fmt.Sprintf("found {%s}%s, not {%s}%s", got.Space, got.Local, want.Space, want.Local)
	case !sameAttrs(want, got):
		return fmt.Sprintf("its attributes are %q, not %q", got.Attrs, want.Attrs)
	case want.Head != got.Head:
		return fmt.Sprintf("its text is %.200q, not %.200q", got.Head, want.Head)
	}
	return ""
}

func sameAttrs(want, got *Node) bool {
	for _, a := range want.Attrs {
		if value, ok := got.LookupAttr(a.Space, a.Local); !ok || value != a.Value {
			return false
		}
	}
	return len(want.Attrs) == len(got.Attrs)
}
