package bake

import (
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

var pseudoClasses = map[string]condition{
	"root":          func(_ *baker, n *xmltree.Node) bool { return n.Parent == nil },
	"first-child":   noSibling(false, previous),
	"last-child":    noSibling(false, next),
	"only-child":    noSibling(false, previous, next),
	"first-of-type": noSibling(true, previous),
	"last-of-type":  noSibling(true, next),
	"only-of-type":  noSibling(true, previous, next),
	"empty":         isEmpty,
	"link":          isLink,
	"checked":       isChecked,
	"enabled":       func(_ *baker, n *xmltree.Node) bool { return isControl(n) && !isDisabled(n) || isLink(nil, n) },
	"disabled":      func(_ *baker, n *xmltree.Node) bool { return isControl(n) && isDisabled(n) },

	// A bake has no user interaction, so these never match.
	"visited": never, "hover": never, "active": never, "focus": never, "target": never,
}

func never(*baker, *xmltree.Node) bool { return false }

// direction gives an element's neighbour among the elements of its parent.
type direction func(*xmltree.Node) *xmltree.Node

func previous(n *xmltree.Node) *xmltree.Node {
	for n = n.Prev; n != nil && n.Kind != xmltree.Element; {
		n = n.Prev
	}
	return n
}

func next(n *xmltree.Node) *xmltree.Node {
	for n = n.Next; n != nil && n.Kind != xmltree.Element; {
		n = n.Next
	}
	return n
}

// neighbour finds the nearest sibling, of n's own type if ofType is set.
func neighbour(n *xmltree.Node, toward direction, ofType bool) *xmltree.Node {
	s := toward(n)
	for ofType && s != nil && !s.Is(n.Space, n.Local) {
		s = toward(s)
	}
	return s
}

func noSibling(ofType bool, sides ...direction) condition {
	return func(_ *baker, n *xmltree.Node) bool {
		return !slices.ContainsFunc(sides, func(side direction) bool { return neighbour(n, side, ofType) != nil })
	}
}

// siblingCounter sums a weight over the siblings on one side of an element.
type siblingCounter struct {
	toward direction
	ofType bool
	weight func(*baker, *xmltree.Node) int
}

type siblingCountKey struct {
	siblingCounter *siblingCounter
	node           *xmltree.Node
}

// sum caches each result until the tree changes, so that a long row of
// siblings is not counted again for each of them.
func (t *siblingCounter) sum(b *baker, n *xmltree.Node) int {
	var row []*xmltree.Node
	total, known := b.siblingCounts[siblingCountKey{t, n}]
	for !known && n != nil {
		row = append(row, n)
		n = neighbour(n, t.toward, t.ofType)
		total, known = b.siblingCounts[siblingCountKey{t, n}]
	}
	for _, s := range slices.Backward(row) {
		if n != nil {
			total += t.weight(b, n)
		}
		b.chargeForPass(siblingCountSize)
		put(&b.siblingCounts, siblingCountKey{t, s}, total)
		n = s
	}
	return total
}

func nth(step, offset int, fromEnd, ofType bool) condition {
	siblings := &siblingCounter{previous, ofType, func(*baker, *xmltree.Node) int { return 1 }}
	if fromEnd {
		siblings.toward = next
	}
	return func(b *baker, n *xmltree.Node) bool {
		distance := siblings.sum(b, n) + 1 - offset
		if step == 0 {
			return distance == 0
		}
		return distance%step == 0 && distance/step >= 0
	}
}

// follows is the condition of the combinators "+" and "~".
func follows(sibling *compound, directly bool) condition {
	if directly {
		return func(b *baker, n *xmltree.Node) bool {
			s := previous(n)
			return s != nil && b.matches(sibling, s)
		}
	}
	matching := &siblingCounter{toward: previous, weight: func(b *baker, s *xmltree.Node) int {
		if b.matches(sibling, s) {
			return 1
		}
		return 0
	}}
	return func(b *baker, n *xmltree.Node) bool { return matching.sum(b, n) > 0 }
}

func isEmpty(_ *baker, n *xmltree.Node) bool { return n.Head == "" && n.FirstElement() == nil }

func dashPrefixed(text, prefix string) bool {
	rest, found := strings.CutPrefix(text, prefix)
	return found && (rest == "" || rest[0] == '-')
}

func languageOf(n *xmltree.Node) string {
	for ; n != nil; n = n.Parent {
		for _, space := range []string{xmltree.XML, ""} {
			if language, ok := n.LookupAttr(space, "lang"); ok {
				return language
			}
		}
	}
	return ""
}

func isHTML(n *xmltree.Node, names ...string) bool {
	return n.Space == xmltree.XHTML && slices.Contains(names, n.Local)
}

func hasAttr(n *xmltree.Node, name string) bool {
	_, ok := n.LookupAttr("", name)
	return ok
}

func isLink(_ *baker, n *xmltree.Node) bool {
	return isHTML(n, "a", "area", "link") && hasAttr(n, "href")
}

func isChecked(_ *baker, n *xmltree.Node) bool {
	kind := strings.ToLower(n.Attr("type"))
	return isHTML(n, "input", "menuitem") && (kind == "checkbox" || kind == "radio") && hasAttr(n, "checked") ||
		isHTML(n, "option") && hasAttr(n, "selected")
}

func isControl(n *xmltree.Node) bool {
	return isHTML(n, "button", "input", "select", "textarea", "option", "optgroup", "menuitem", "fieldset")
}

// isDisabled also looks for a disabled fieldset, whose first legend stays enabled.
func isDisabled(n *xmltree.Node) bool {
	for s := n; s.Parent != nil; s = s.Parent {
		firstLegend := isHTML(s, "legend") && neighbour(s, previous, true) == nil
		if isHTML(s.Parent, "fieldset") && hasAttr(s.Parent, "disabled") && !firstLegend {
			return true
		}
	}
	return hasAttr(n, "disabled")
}
