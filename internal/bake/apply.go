package bake

import (
	"strconv"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
)

type operation uint8

const (
	cancelled operation = iota
	renaming
	settingAttribute
	addingText
	emptying
	restoring
	takingContent
	moving
	copying
	copyingFromSet
	placing // plus the place of the wrapper
)

// edit is one queued change of its subject.
type edit struct {
	operation   operation
	earlierMove int32 // nodeInfo.lastMove before this edit was queued
	declaration *declaration
	element     *xmltree.Node
	subject     *xmltree.Node
	node        *xmltree.Node // what is inserted or placed
	ordering    *ordering
	text        string
}

// applyState is the state kept while the edits of one pass are applied.
type applyState struct {
	emptiedHead     string
	emptiedChildren []*xmltree.Node
	setCopies       map[*xmltree.Node]int
	sorter
}

func (b *baker) apply() {
	parents := b.parentsOfWrapped()
	for i := range b.edits {
		e := &b.edits[i]
		b.declaration, b.element = e.declaration, e.element
		b.checkTime()
		b.siblingCounts = nil
		if e.ordering == nil || e.operation < moving {
			b.keyIndexes = nil
		}
		if e.operation > placing {
			b.placeWrapper(place(e.operation-placing), e.node, e.element, parents[e.element])
		} else {
			b.perform(e)
		}
		if e.node != nil {
			b.infos[e.node.Mark].lastMove = 0
		}
	}
	b.root.Remove()
	b.edits, b.applyState, b.siblingCounts = b.edits[:0], applyState{}, nil
}

// parentsOfWrapped notes where the elements of ::outside rules are, before any edit.
func (b *baker) parentsOfWrapped() map[*xmltree.Node]*xmltree.Node {
	parents := map[*xmltree.Node]*xmltree.Node{}
	for i := range b.edits {
		if e := &b.edits[i]; e.operation == placing+operation(outside) {
			parents[e.element] = e.element.Parent
		}
	}
	return parents
}

func (b *baker) perform(e *edit) {
	subject, name := e.subject, e.declaration.name
	switch e.operation {
	case renaming:
		subject.Space, subject.Local, subject.Prefixed = name.space, name.local, name.space != ""
		b.invalidate(subject)
	case settingAttribute:
		b.charge(entrySize + len(name.local))
		subject.SetAttr(name.local, e.text)
		b.invalidate(subject)
	case addingText:
		subject.AddText(e.text)
	case emptying:
		b.empty(subject)
	case restoring:
		b.restore(subject)
	case takingContent:
		subject.TakeContent(e.node)
	case moving:
		b.insert(e, e.node)
	case copying:
		b.insert(e, b.copyOf(e.node, "_copy"))
	case copyingFromSet:
		put(&b.setCopies, e.node, b.setCopies[e.node]+1)
		b.insert(e, b.copyOf(e.node, "_copy_"+strconv.Itoa(b.setCopies[e.node])))
	}
}

func (b *baker) empty(n *xmltree.Node) {
	b.emptiedHead, n.Head = n.Head, ""
	b.emptiedChildren = b.emptiedChildren[:0]
	for c := n.FirstChild; c != nil; c = n.FirstChild {
		c.Detach()
		b.emptiedChildren = append(b.emptiedChildren, c)
	}
}

func (b *baker) restore(n *xmltree.Node) {
	b.charge(len(b.emptiedHead))
	n.AddText(b.emptiedHead)
	for _, c := range b.emptiedChildren {
		b.move(c, n, nil)
	}
}

func (b *baker) insert(e *edit, node *xmltree.Node) {
	node.LeaveTail()
	if e.ordering == nil {
		b.move(node, e.subject, nil)
	} else {
		b.insertInOrder(e.ordering, e.subject, node)
	}
}

// move puts a node, with its tail, into parent before following, or at the end.
func (b *baker) move(node, parent, following *xmltree.Node) {
	b.checkNotInside(node, parent)
	if node != following {
		node.Detach()
		parent.InsertBefore(node, following)
	}
}

func (b *baker) checkNotInside(node, parent *xmltree.Node) {
	if b.contains(node, parent) {
		b.fail(fault.Invalid, "cannot move %s into itself", Describe(node))
	}
}

func (b *baker) placeWrapper(where place, wrapper, n, firstParent *xmltree.Node) {
	switch where {
	case before:
		n.Prepend(wrapper)
	case after:
		n.Append(wrapper)
	case inside:
		wrapper.TakeContent(n)
		n.Append(wrapper)
	case outside:
		b.wrap(wrapper, n, firstParent)
	}
}

func (b *baker) wrap(wrapper, n, firstParent *xmltree.Node) {
	if firstParent != nil && !b.contains(firstParent, n.Parent) {
		b.fail(fault.Invalid, "::outside cannot wrap an element that an earlier rule of this pass took from its parent")
	}
	if n == b.root {
		b.root = wrapper
	} else if n.Parent != nil {
		n.Parent.InsertBefore(wrapper, n)
	}
	n.Detach()
	wrapper.Tail, n.Tail = n.Tail, ""
	wrapper.Append(n)
}
