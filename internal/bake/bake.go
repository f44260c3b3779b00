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
