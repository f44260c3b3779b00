package bake

import "pressmark/internal/format/xmltree"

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
