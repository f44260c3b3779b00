package bake

import "pressmark/internal/format/xmltree"

// run is the state of the rule that is running.
type run struct {
	declaration *declaration
	element     *xmltree.Node // the one that the selector matched
	place       place
	subject     *xmltree.Node
	firstInsert int       // the first edit to which a sort-by applies
	ordering    *ordering // of inserts into the subject
}

// plan runs the rules of n and of all inside it, and changes none of them.
func (b *baker) plan(m *matcher, n *xmltree.Node, depth int) {
	if b.used.visits++; b.used.visits%256 == 0 {
		b.checkTime()
	}
	f, start := b.infoOf(n), len(m.matched)
	m.enter(n, f.signature, depth)
	if len(m.matched) == start {
		b.takeSnapshot(f.id)
		b.planChildren(m, n, depth)
		return
	}
	rest := b.runStages(m.matched[start:], n, before)
	b.takeSnapshot(f.id)
	rest = b.runStages(rest, n, after)
	b.planChildren(m, n, depth)
	if rest = b.runStages(rest, n, places); len(rest) > 0 {
		b.runStages(rest, n, 2*places)
		b.takeSnapshot(f.id)
	}
	m.matched = m.matched[:start]
}

func (b *baker) planChildren(m *matcher, n *xmltree.Node, depth int) {
	for c := n.FirstChild; c != nil; c = c.Next {
		if c.Kind == xmltree.Element {
			b.plan(m, c, depth+1)
		}
	}
}

// runStages runs the rules whose stage comes before end, and returns the rest.
func (b *baker) runStages(matched []*selector, n *xmltree.Node, end place) []*selector {
	for len(matched) > 0 && matched[0].stage() < end {
		b.runRule(matched[0], n)
		matched = matched[1:]
	}
	return matched
}

func (b *baker) runRule(s *selector, n *xmltree.Node) {
	b.run = run{declaration: s.rule.start, element: n, place: s.place, subject: n}
	b.checkTime()
	placement := len(b.edits)
	if s.place != onElement {
		b.subject = b.newElement("div")
		b.queueMove(placing+operation(s.place), b.subject)
	}
	b.firstInsert = len(b.edits)
	for _, b.declaration = range s.rule.declarations {
		b.declaration.run(b)
	}
	if (s.place == before || s.place == after) && len(b.edits) == placement+1 {
		b.edits[placement].operation = cancelled
	}
}

// queue adds an edit of the subject.
func (b *baker) queue(op operation, node *xmltree.Node, text string) {
	b.edits = append(b.edits, edit{
		operation: op, declaration: b.declaration, element: b.element,
		subject: b.subject, ordering: b.ordering, node: node, text: text,
	})
	b.checkEdits()
}

// queueMove adds an edit that a later move-to of the node may cancel.
func (b *baker) queueMove(op operation, node *xmltree.Node) {
	b.queue(op, node, "")
	f := b.infoEntry(node)
	b.edits[len(b.edits)-1].earlierMove, f.lastMove = f.lastMove, int32(len(b.edits))
}

func (b *baker) cancelMove(node *xmltree.Node) {
	if f := b.infoEntry(node); f.lastMove > 0 {
		move := &b.edits[f.lastMove-1]
		move.operation, f.lastMove = cancelled, move.earlierMove
	}
}
