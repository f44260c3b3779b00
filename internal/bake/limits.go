package bake

import (
	"cmp"
	"time"

	"pressmark/internal/fault"
	"pressmark/internal/platform/memory"
)

// Limits stop a runaway recipe. A zero field takes its default.
type Limits struct {
	Time  time.Duration // 10 minutes
	Nodes int           // 5 million: the document's own and all that the recipe makes
	Edits int           // 5 million: queued in one pass, or waiting in buckets
	Bytes int64         // 256 MiB of text that the recipe makes or copies, with its bookkeeping
	Depth int           // 512 levels of nesting
}

// WithDefaults fills in the zero fields.
func (l Limits) WithDefaults() Limits {
	return Limits{
		Time:  cmp.Or(l.Time, 10*time.Minute),
		Nodes: cmp.Or(l.Nodes, 5_000_000),
		Edits: cmp.Or(l.Edits, 5_000_000),
		Bytes: cmp.Or(l.Bytes, 256<<20),
		Depth: cmp.Or(l.Depth, 512),
	}
}

// The estimated sizes of internal records, which count against Limits.Bytes.
const (
	entrySize        = 32
	siblingCountSize = 48
)

type usage struct {
	nodes, waiting int
	charged        int // bytes, for the rest of the bake
	chargedForPass int // bytes, until the pass ends
	visits         uint
	source         int // of the nodes, which the caller holds the memory for
	held           int // bytes of the memory budget
}

func (b *baker) checkTime() {
	if b.timed.Err() == nil {
		return
	}
	if err := b.caller.Err(); err != nil {
		panic(failure{err})
	}
	b.fail(fault.TooLarge, "the bake is over the time limit of %v", b.Limits.Time)
}

func (b *baker) checkDepth(depth int) {
	if depth > b.Limits.Depth {
		b.failOnDepth()
	}
}

func (b *baker) failOnDepth() {
	b.fail(fault.TooLarge, "elements are nested past the limit of %d levels", b.Limits.Depth)
}

func (b *baker) countNodes(count int) {
	if b.used.nodes += count; b.used.nodes > b.Limits.Nodes {
		b.fail(fault.TooLarge, "the bake is over the limit of %d nodes", b.Limits.Nodes)
	}
	b.holdMemory()
}

func (b *baker) checkEdits() {
	if len(b.edits)+len(b.references)+b.used.waiting > b.Limits.Edits {
		b.fail(fault.TooLarge, "the bake is over the limit of %d waiting edits", b.Limits.Edits)
	}
	b.holdMemory()
}

func (b *baker) charge(bytes int) {
	b.used.charged += bytes
	b.checkBytes()
}

func (b *baker) chargeForPass(bytes int) {
	b.used.chargedForPass += bytes
	b.checkBytes()
}

func (b *baker) checkBytes() {
	if int64(b.used.charged+b.used.chargedForPass+len(b.text)) > b.Limits.Bytes {
		b.fail(fault.TooLarge, "the bake is over the limit of %d bytes of new text", b.Limits.Bytes)
	}
	b.holdMemory()
}

// holdMemory draws what the recipe has added from the memory budget.
func (b *baker) holdMemory() {
	const ofNode, ofEdit, ofByte, ahead = 200, 160, 3, 1 << 20
	u := &b.used
	needed := ofNode*(u.nodes-u.source) + ofEdit*(len(b.edits)+len(b.references)+u.waiting) + ofByte*(u.charged+u.chargedForPass+len(b.text))
	if needed <= u.held {
		return
	}
	if err := memory.Hold(b.caller, "Baking the book with what its recipe adds", int64(needed+ahead-u.held)); err != nil {
		panic(failure{err})
	}
	u.held = needed + ahead
}
