package bake

import "pressmark/internal/format/xmltree"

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
		b.fill(&b.buckets[slot], op)
	}
}

func (b *baker) fill(into *bucket, op operation) {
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
