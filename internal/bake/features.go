package bake

import (
	"encoding/binary"
	"slices"
	"strings"

	"pressmark/internal/format/xmltree"
)

// feature is the id of a test that a selector makes on an element's own tag: its
// name, its namespace, or a test of one attribute.
type feature uint32

// anySpace is the namespace of "*|", which no document can declare.
const anySpace = "\x00"

type attributeTest struct {
	name              qualifiedName
	operator, operand string
}

// features indexes all tests of a recipe, so that a tag is read once for all
// selectors of all passes.
type features struct {
	count         feature
	names, spaces map[string]feature
	attributes    map[string][]*attributeFeatures // by local name
	indexes       map[qualifiedName]*attributeFeatures
	tests         map[attributeTest]feature
}

// attributeFeatures indexes the tests of one attribute.
type attributeFeatures struct {
	space         string
	values, words map[string]feature
	others        []otherTest
}

type otherTest struct {
	attributeTest
	feature feature
}

func intern[K comparable](f *features, table *map[K]feature, key K) feature {
	if (*table)[key] == 0 {
		f.count++
		put(table, key, f.count)
	}
	return (*table)[key]
}

func (f *features) named(local string) feature { return intern(f, &f.names, local) }

func (f *features) inSpace(space string) feature { return intern(f, &f.spaces, space) }

func (f *features) attribute(test attributeTest) feature {
	index := f.indexOf(test.name)
	switch test.operator {
	case "=":
		return intern(f, &index.values, test.operand)
	case "~=":
		return intern(f, &index.words, test.operand)
	}
	if f.tests[test] == 0 {
		index.others = append(index.others, otherTest{test, intern(f, &f.tests, test)})
	}
	return f.tests[test]
}

func (f *features) indexOf(name qualifiedName) *attributeFeatures {
	if f.indexes[name] == nil {
		put(&f.indexes, name, &attributeFeatures{space: name.space})
		put(&f.attributes, name.local, append(f.attributes[name.local], f.indexes[name]))
	}
	return f.indexes[name]
}

// of adds the features of n to found.
func (f *features) of(n *xmltree.Node, found []feature) []feature {
	found = appendKnown(appendKnown(found, f.names[n.Local]), f.spaces[n.Space])
	for i := range n.Attrs {
		a := &n.Attrs[i]
		for _, index := range f.attributes[a.Local] {
			if index.space == a.Space || index.space == anySpace {
				found = index.of(a.Value, found)
			}
		}
	}
	return found
}

func (index *attributeFeatures) of(value string, found []feature) []feature {
	found = appendKnown(found, index.values[value])
	if index.words != nil {
		for word := range strings.FieldsFuncSeq(value, func(r rune) bool { return r <= ' ' }) {
			found = appendKnown(found, index.words[word])
		}
	}
	for _, test := range index.others {
		if test.accepts(value) {
			found = append(found, test.feature)
		}
	}
	return found
}

func appendKnown(found []feature, f feature) []feature {
	if f == 0 {
		return found
	}
	return append(found, f)
}

func (t attributeTest) accepts(value string) bool {
	switch t.operator {
	case "|=":
		return dashPrefixed(value, t.operand)
	case "^=":
		return t.operand != "" && strings.HasPrefix(value, t.operand)
	case "$=":
		return t.operand != "" && strings.HasSuffix(value, t.operand)
	case "*=":
		return t.operand != "" && strings.Contains(value, t.operand)
	}
	return true
}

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
