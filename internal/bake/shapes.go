package bake

import (
	"encoding/binary"
	"slices"

	"pressmark/internal/format/xmltree"
)

// shape is the sorted features of a tag. A book has a few hundred shapes.
type shape []feature

func (s shape) fits(c *compound) bool {
	for _, f := range c.has {
		if !s.has(f) {
			return false
		}
	}
	return !slices.ContainsFunc(c.lacks, s.has)
}

func (s shape) has(f feature) bool {
	_, found := slices.BinarySearch(s, f)
	return found
}

// shapes numbers the shapes of one bake, from 1.
type shapes struct {
	list    []shape
	numbers map[string]int32
	found   []feature
	key     []byte
}

func (b *baker) shapeOf(n *xmltree.Node) int32 {
	s := &b.shapes
	s.found, s.key = b.recipe.features.of(n, s.found[:0]), s.key[:0]
	slices.Sort(s.found)
	for _, f := range s.found {
		s.key = binary.LittleEndian.AppendUint32(s.key, uint32(f))
	}
	number := s.numbers[string(s.key)]
	if number == 0 {
		b.spend(2*len(s.key) + entrySize)
		s.list = append(s.list, slices.Clone(s.found))
		number = int32(len(s.list))
		put(&s.numbers, string(s.key), number)
	}
	return number
}

// facts is what a bake has worked out about a node. Node.Mark is its index.
type facts struct {
	shape    int32 // 0 when the tag has not been read since it changed
	id       int32 // the slot of the element's snapshot, or 0
	lastMove int32 // the queued edit that moves it, counted from 1
}

func (b *baker) factsOf(n *xmltree.Node) *facts {
	if n.Mark == 0 {
		n.Mark = int32(len(b.facts))
		b.facts = append(b.facts, facts{})
	}
	return &b.facts[n.Mark]
}

// read returns the facts of an element with its shape and id up to date.
func (b *baker) read(n *xmltree.Node) facts {
	if f := b.facts[n.Mark]; f.shape != 0 {
		return f
	}
	return b.reread(n)
}

func (b *baker) reread(n *xmltree.Node) facts {
	b.checkTime()
	f := b.factsOf(n)
	f.shape, f.id = b.shapeOf(n), b.snapshots.slotOf(n)
	return *f
}

// forget notes that an element's tag has changed.
func (b *baker) forget(n *xmltree.Node) { b.facts[n.Mark].shape = 0 }
