package xmltree

import "iter"

// Children yields the child elements. The loop may remove, move or unwrap the
// element that it was given.
func (n *Node) Children() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for c := n.FirstChild; c != nil; {
			next := c.Next
			if c.Kind == Element && !yield(c) {
				return
			}
			c = next
		}
	}
}

// Descendants yields the elements inside n in document order, without n.
// The loop may remove or move the element that it was given, and what that
// holds is then left out.
func (n *Node) Descendants() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.descend(yield) }
}

func (n *Node) descend(yield func(*Node) bool) bool {
	for c := n.FirstChild; c != nil; {
		next := c.Next
		if c.Kind == Element && (!yield(c) || c.Parent == n && !c.descend(yield)) {
			return false
		}
		c = next
	}
	return true
}

// Visit passes each run of text and each child element of n, in order, to the function for its kind.
func (n *Node) Visit(text func(string), element func(*Node)) {
	text(n.Head)
	for c := n.FirstChild; c != nil; c = c.Next {
		if c.Kind == Element {
			element(c)
		}
		text(c.Tail)
	}
}

// Find returns the first element inside n that matches, or nil.
func (n *Node) Find(matches func(*Node) bool) *Node {
	for d := range n.Descendants() {
		if matches(d) {
			return d
		}
	}
	return nil
}

// Child returns the first child element that matches, or nil. So does a nil n.
func (n *Node) Child(matches func(*Node) bool) *Node {
	if n == nil {
		return nil
	}
	for c := range n.Children() {
		if matches(c) {
			return c
		}
	}
	return nil
}

// FirstElement returns the first child element, or nil.
func (n *Node) FirstElement() *Node { return n.Child(func(*Node) bool { return true }) }

// Named matches the elements of this name in any namespace.
func Named(local string) func(*Node) bool {
	return func(n *Node) bool { return n.Local == local }
}
