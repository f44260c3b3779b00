package bake

import (
	"encoding/binary"
	"slices"

	"pressmark/internal/format/xmltree"
)

// signature is the sorted features of a tag. A book has a few hundred distinct ones.
type signature []feature

func (s signature) fits(c *compound) bool {
	for _, f := range c.has {
		if !s.has(f) {
			return false
		}
	}
	return !slices.ContainsFunc(c.lacks, s.has)
}

func (s signature) has(f feature) bool {
	_, found := slices.BinarySearch(s, f)
	return found
}

// signatureTable interns the signatures of one bake, numbered from 1.
type signatureTable struct {
	list    []signature
	numbers map[string]int32
	found   []feature
	key     []byte
}

func (b *baker) signatureOf(n *xmltree.Node) int32 {
	s := &b.signatures
	s.found, s.key = b.recipe.features.of(n, s.found[:0]), s.key[:0]
	slices.Sort(s.found)
	for _, f := range s.found {
		s.key = binary.LittleEndian.AppendUint32(s.key, uint32(f))
	}
	number := s.numbers[string(s.key)]
	if number == 0 {
		b.charge(2*len(s.key) + entrySize)
		s.list = append(s.list, slices.Clone(s.found))
		number = int32(len(s.list))
		put(&s.numbers, string(s.key), number)
	}
	return number
}

// nodeInfo is what a bake caches about a node. Node.Mark is its index.
type nodeInfo struct {
	signature int32 // 0 when the tag has not been read since it changed
	id        int32 // the slot of the element's snapshot, or 0
	lastMove  int32 // the queued edit that moves it, counted from 1
}

func (b *baker) infoEntry(n *xmltree.Node) *nodeInfo {
	if n.Mark == 0 {
		n.Mark = int32(len(b.infos))
		b.infos = append(b.infos, nodeInfo{})
	}
	return &b.infos[n.Mark]
}

// infoOf returns the nodeInfo of an element with its signature and id up to date.
func (b *baker) infoOf(n *xmltree.Node) nodeInfo {
	if f := b.infos[n.Mark]; f.signature != 0 {
		return f
	}
	return b.refreshInfo(n)
}

func (b *baker) refreshInfo(n *xmltree.Node) nodeInfo {
	b.checkTime()
	f := b.infoEntry(n)
	f.signature, f.id = b.signatureOf(n), b.snapshots.slotOf(n)
	return *f
}

// invalidate drops the cached signature of an element whose tag has changed.
func (b *baker) invalidate(n *xmltree.Node) { b.infos[n.Mark].signature = 0 }
