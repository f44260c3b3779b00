// Package xmltest compares XML trees in tests.
package xmltest

import (
	"cmp"
	"fmt"
	"slices"

	"pressmark/internal/format/xmltree"
)

// Diff describes the first difference between two trees, or returns "".
// Prefixes, the order of attributes and the tails of the roots do not count.
func Diff(want, got *xmltree.Node) string {
	if a, b := describe(want), describe(got); a != b {
		return fmt.Sprintf("found %.400s, not %.400s", b, a)
	}
	for w, g := want.FirstChild, got.FirstChild; w != nil || g != nil; w, g = w.Next, g.Next {
		if difference := Diff(w, g); difference != "" {
			return fmt.Sprintf("<%s> of line %d: %s", got.Local, got.Line, difference)
		}
		if w.Tail != g.Tail {
			return fmt.Sprintf("the text after <%s> of line %d is %.200q, not %.200q", g.Local, g.Line, g.Tail, w.Tail)
		}
	}
	return ""
}

func describe(n *xmltree.Node) string {
	if n == nil {
		return "nothing"
	}
	attrs := slices.SortedFunc(slices.Values(n.Attrs), func(a, b xmltree.Attr) int {
		return cmp.Or(cmp.Compare(a.Space, b.Space), cmp.Compare(a.Local, b.Local))
	})
	return fmt.Sprintf("{%s}%s of kind %d with the attributes %q and the text %q", n.Space, n.Local, n.Kind, attrs, n.Head)
}
