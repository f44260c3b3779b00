package bake

import (
	"math/bits"

	"pressmark/internal/format/xmltree"
)

// matcher tries all its selectors at once during a walk down the tree.
//
// The compounds of all selectors are steps, laid end to end, one bit each. An
// element hits the steps that are expected at its depth and that its signature
// fits. A hit on a selector's last step is a match; any other makes the next
// step, one bit up, expected below the element. Nothing looks at ancestors.
type matcher struct {
	baker *baker
	steps []step
	masks []masks

	fitting  [][]uint64 // by signature: the steps that it fits
	expected [][]uint64 // by depth
	matched  []*selector
}

type step struct {
	*compound
	selector *selector
}

// masks describes 64 steps.
type masks struct {
	descendant  uint64 // expected at any depth below, once expected
	last        uint64
	conditional uint64
}

func (b *baker) newMatcher(selectors []*selector) *matcher {
	m := &matcher{baker: b}
	var first []uint64
	for _, s := range selectors {
		for i := range s.compounds {
			word, bit := len(m.steps)/64, uint64(1)<<(len(m.steps)%64)
			if word == len(m.masks) {
				m.masks, first = append(m.masks, masks{}), append(first, 0)
			}
			c := &s.compounds[i]
			m.steps = append(m.steps, step{c, s})
			first[word] |= bitIf(i == 0, bit)
			m.masks[word].descendant |= bitIf(!c.child, bit)
			m.masks[word].last |= bitIf(i == len(s.compounds)-1, bit)
			m.masks[word].conditional |= bitIf(len(c.conditions) > 0, bit)
		}
	}
	m.expected = [][]uint64{first}
	return m
}

func bitIf(set bool, bit uint64) uint64 {
	if set {
		return bit
	}
	return 0
}

func (m *matcher) newRow() []uint64 {
	m.baker.chargeForPass(8*len(m.masks) + entrySize)
	return make([]uint64, len(m.masks))
}

// enter pushes the selectors that match n onto m.matched, in their order.
// The caller has entered n's parent at depth-1, unless depth is 0.
func (m *matcher) enter(n *xmltree.Node, signature int32, depth int) {
	if depth+1 == len(m.expected) {
		m.baker.checkDepth(depth + 1)
		m.expected = append(m.expected, m.newRow())
	}
	if int(signature) >= len(m.fitting) || m.fitting[signature] == nil {
		m.fit(signature)
	}
	here, below, fitting := m.expected[depth], m.expected[depth+1], m.fitting[signature]
	var carry uint64
	for word := range m.masks {
		mask := &m.masks[word]
		hits := here[word] & fitting[word]
		if hits&(mask.conditional|mask.last) != 0 {
			hits = m.testHits(n, word, hits)
		}
		below[word] = here[word]&mask.descendant | hits<<1 | carry
		carry = hits >> 63
	}
}

// testHits tests the conditions of hits, records the complete matches, and returns the other hits.
func (m *matcher) testHits(n *xmltree.Node, word int, hits uint64) uint64 {
	mask := m.masks[word]
	for rest := hits & (mask.conditional | mask.last); rest != 0; rest &= rest - 1 {
		bit, s := rest&-rest, m.steps[word*64+bits.TrailingZeros64(rest)]
		if !m.baker.meets(s.compound, n) {
			hits &^= bit
		} else if bit&mask.last != 0 {
			m.matched = append(m.matched, s.selector)
		}
	}
	return hits &^ mask.last
}

func (m *matcher) fit(number int32) {
	m.baker.checkTime()
	row, signature := m.newRow(), m.baker.signatures.list[number-1]
	for i, s := range m.steps {
		row[i/64] |= bitIf(signature.fits(s.compound), 1<<(i%64))
	}
	for int(number) >= len(m.fitting) {
		m.baker.chargeForPass(entrySize)
		m.fitting = append(m.fitting, nil)
	}
	m.fitting[number] = row
}

// find returns the first element, of n and those inside it, that matches and
// is accepted.
func (m *matcher) find(n *xmltree.Node, depth int, accept func(*xmltree.Node) bool) *xmltree.Node {
	m.matched = m.matched[:0]
	if m.enter(n, m.baker.infoOf(n).signature, depth); len(m.matched) > 0 && accept(n) {
		return n
	}
	for child := range n.Children() {
		if found := m.find(child, depth+1, accept); found != nil {
			return found
		}
	}
	return nil
}

func (b *baker) matches(c *compound, n *xmltree.Node) bool {
	signature := b.infoOf(n).signature
	return b.signatures.list[signature-1].fits(c) && b.meets(c, n)
}

func (b *baker) meets(c *compound, n *xmltree.Node) bool {
	for _, holds := range c.conditions {
		if b.checkTime(); !holds(b, n) {
			return false
		}
	}
	return true
}
