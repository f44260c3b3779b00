package bake

import (
	"pressmark/internal/format/xmltree"
)

// contentTerm queues the edits of one term of content, and appends the nodes that it discards.
type contentTerm func(b *baker, discarded []entry) []entry

func (c *compiler) content(list tokens) func(*baker) {
	var terms []contentTerm
	for _, t := range list {
		if term := c.contentTerm(t); term != nil {
			terms = append(terms, term)
		}
	}
	return func(b *baker) { b.runContent(terms) }
}

func (b *baker) runContent(terms []contentTerm) {
	if b.place == onElement || b.place == inside {
		b.queue(emptying, nil, "")
	}
	start := len(b.edits)
	var discarded []entry
	for _, term := range terms {
		discarded = term(b, discarded)
	}
	if b.place != onElement && len(b.edits) == start {
		discarded = append(discarded, entry{moving, b.subject})
	}
	if len(discarded) > 0 {
		b.discard(discarded)
	}
}

// discard puts entries into a detached element, which becomes the subject.
func (b *baker) discard(entries []entry) {
	b.subject, b.ordering = b.newElement("div"), nil
	b.subject.Attrs = []xmltree.Attr{{Local: "class", Value: "delete-me"}}
	if b.place != onElement { // a plain rule's sort-by still applies to the inserts into its element
		b.firstInsert = len(b.edits)
	}
	b.queueInserts(entries)
}

func (c *compiler) contentTerm(t token) contentTerm {
	switch {
	case t.kind == tokenString || t.kind == tokenPunct:
		return addText(value{constant: t.text}, true)
	case t.kind != tokenFunction:
		return nil
	}
	switch t.text {
	case "content":
		return queueing((*baker).queueOwnContent)
	case "pending":
		slot := c.bucketSlot(t.inside)
		return queueing(func(b *baker) { b.queueInserts(b.drain(slot)) })
	case "nodes":
		slot := c.bucketSlot(t.inside)
		return queueing(func(b *baker) { b.queueCopies(&b.buckets[slot]) })
	case "clear":
		slot := c.bucketSlot(t.inside)
		return func(b *baker, discarded []entry) []entry { return append(discarded, b.drain(slot)...) }
	case "first-letter":
		return addText(c.value(t.inside, withTargets), true)
	}
	if function := c.function(t, withTargets); function != nil {
		return addText(value{terms: []term{function}}, t.text != "string")
	}
	return nil
}

func queueing(queue func(*baker)) contentTerm {
	return func(b *baker, discarded []entry) []entry {
		queue(b)
		return discarded
	}
}

func addText(v value, evenIfEmpty bool) contentTerm {
	return queueing(func(b *baker) {
		references := len(b.references)
		if text := b.evaluate(v); text != "" || evenIfEmpty || len(b.references) > references {
			b.queue(addingText, nil, text)
		}
	})
}

func (b *baker) queueOwnContent() {
	switch b.place {
	case outside:
		b.queueMove(moving, b.element)
	case before, after:
		b.queue(takingContent, b.copyOf(b.element, "_copy"), "")
	default:
		b.queue(restoring, nil, "")
	}
}

// bucket holds nodes until content asks for them.
type bucket struct {
	entries []entry
	unread  int // how many of the last entries nothing has read

	// Of the first unread entry:
	at      int
	element *xmltree.Node
}

type entry struct {
	operation operation // moving, copying or copyingFromSet
	node      *xmltree.Node
}

func (c *compiler) bucketSlot(name tokens) int { return c.buckets.slot(c.source.textOf(name)) }

func (c *compiler) toBucket(name tokens, op operation) func(*baker) {
	slot := c.bucketSlot(name)
	return func(b *baker) {
		switch op {
		case moving:
			b.cancelMove(b.subject)
		case copyingFromSet:
			b.drain(slot)
		}
		into := &b.buckets[slot]
		into.entries = append(into.entries, entry{op, b.subject})
		b.used.waiting++
		b.checkEdits()
		if op == copyingFromSet {
			return // an unread node-set loses nothing, so it gets no warning
		}
		if into.unread++; into.unread == 1 {
			into.at, into.element = b.declaration.at, b.element
		}
	}
}

// drain empties a bucket. The returned entries are valid until the bucket is filled again.
func (b *baker) drain(slot int) []entry {
	entries := b.buckets[slot].entries
	b.buckets[slot] = bucket{entries: entries[:0]}
	b.used.waiting -= len(entries)
	return entries
}

func (b *baker) queueInserts(entries []entry) {
	for _, e := range entries {
		if e.operation == moving {
			b.queueMove(moving, e.node)
		} else {
			b.queue(e.operation, e.node, "")
		}
	}
}

// queueCopies inserts a copy of each entry and keeps the bucket.
func (b *baker) queueCopies(from *bucket) {
	for _, e := range from.entries {
		if e.operation == moving {
			e.operation = copyingFromSet
		}
		b.queue(e.operation, e.node, "")
	}
	from.unread = 0
}

func (b *baker) warnOfUnreadBuckets() {
	for slot, left := range b.buckets {
		if left.unread > 0 {
			b.log.warn(left.at, "the bucket %s is left with %d unread; the first is from %s",
				b.recipe.buckets.list[slot], left.unread, b.Describe(left.element))
		}
	}
}
