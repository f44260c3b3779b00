package bake

import (
	"context"
	"fmt"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
)

// Options adjust one bake.
type Options struct {
	Limits Limits
	// RepeatableIDs makes uuid() count: autobaked-1, autobaked-2 and so on.
	RepeatableIDs bool
	// Describe names an element in messages. The default is the function Describe.
	Describe func(*xmltree.Node) string
}

// Bake runs the recipe over a document, in place, using each node's Mark.
// The error of a failing recipe is a fault.Invalid, and that of an exceeded limit
// a fault.TooLarge; if ctx ends, it is ctx's. After an error the document is
// half baked and should be dropped.
func (r *Recipe) Bake(ctx context.Context, root *xmltree.Node, options Options) (warnings []Warning, err error) {
	options.Limits = options.Limits.WithDefaults()
	if options.Describe == nil {
		options.Describe = Describe
	}
	timed, cancel := context.WithTimeout(ctx, options.Limits.Time)
	defer cancel()
	b := &baker{
		recipe: r, Options: options, caller: ctx, timed: timed,
		log: warningLog{source: r.source}, root: root, infos: make([]nodeInfo, 1),
		variables: newVariables(r), buckets: make([]bucket, len(r.buckets.list)),
	}
	defer func() { warnings = b.log.list() }()
	defer catch(&err)
	b.bake(root)
	return nil, nil
}

// baker is the state of one bake.
type baker struct {
	Options
	recipe        *Recipe
	caller, timed context.Context
	log           warningLog
	used          usage

	root          *xmltree.Node
	freeNodes     []xmltree.Node // allocated in batches
	infos         []nodeInfo
	signatures    signatureTable
	siblingCounts map[siblingCountKey]int

	variables
	buckets []bucket
	text    []byte // the value being evaluated
	uuids   int

	run
	edits      []edit
	references []reference
	applyState
}

func (b *baker) bake(document *xmltree.Node) {
	b.element, b.declaration = document, &declaration{}
	space := document.Space
	b.prepare(document, 1)
	for i, selectors := range b.recipe.passes {
		b.pass = i + 1
		b.plan(b.newMatcher(selectors), b.root, 0)
		b.resolveReferences()
		b.apply()
		b.used.chargedForPass = 0
	}
	b.warnOfUnreadBuckets()
	b.inheritNamespaces(b.root, space, 1)
	if b.root != document {
		replaceRoot(document, b.root)
	}
}

// fail ends the bake, naming the declaration and the element being worked on.
func (b *baker) fail(kind fault.Kind, format string, args ...any) {
	message := fmt.Sprintf(format, args...) + ", at " + b.Describe(b.element)
	panic(failure{b.recipe.source.errorAt(kind, b.declaration.at, message)})
}

// Describe names an element by its tag, its id or the nearest one around it,
// and its line.
func Describe(n *xmltree.Node) string {
	text := "<" + n.Local + ">"
	holder := n
	for holder != nil && holder.Attr("id") == "" {
		holder = holder.Parent
	}
	switch {
	case holder == n:
		text = fmt.Sprintf("<%s id=%q>", n.Local, n.Attr("id"))
	case holder != nil:
		text += fmt.Sprintf(" inside <%s id=%q>", holder.Local, holder.Attr("id"))
	}
	if n.Line > 0 {
		text += fmt.Sprintf(" on line %d", n.Line)
	}
	return text
}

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
