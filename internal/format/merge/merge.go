// Package merge joins two revisions of a page that have a common base, block by block.
package merge

import (
	"slices"
	"strings"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
)

// Side is one of the two revisions.
type Side string

// The sides.
const (
	Mine   Side = "mine"
	Theirs Side = "theirs"
)

// Conflict is a block that both sides changed, as markup. It is empty on a side that removed it.
type Conflict struct {
	Mine   string `json:"mine"`
	Theirs string `json:"theirs"`
}

// Bodies merges the content of three elements into markup. The choices settle the
// conflicts in order; one that has no choice goes to Theirs. Without a base, any difference is one conflict.
func Bodies(base, mine, theirs *xmltree.Node, choices []Side) (merged string, conflicts []Conflict) {
	m, into := merger{choices: choices}, xmltree.NewElement(xmltree.XHTML, "div")
	if base != nil {
		m.content(into, base, mine, theirs)
		return xmltree.Inner(into), m.conflicts
	}
	c := Conflict{Mine: xmltree.Inner(mine), Theirs: xmltree.Inner(theirs)}
	if c.Mine == c.Theirs || m.choose(c) == Mine {
		return c.Mine, m.conflicts
	}
	return c.Theirs, m.conflicts
}

type merger struct {
	choices   []Side
	conflicts []Conflict
}

func (m *merger) choose(c Conflict) Side {
	m.conflicts = append(m.conflicts, c)
	if at := len(m.conflicts) - 1; at < len(m.choices) {
		return m.choices[at]
	}
	return Theirs
}

// block is a child that stands by itself, or a run of text and inline elements between two such.
type block struct {
	holder  *xmltree.Node // holds a copy of it, with the white space after it
	element *xmltree.Node // nil for a run
	markup  string        // without that white space
}

func blocksOf(parent *xmltree.Node) (lead string, blocks []*block) {
	var run *xmltree.Node
	endRun := func() {
		switch {
		case run == nil:
		case run.FirstChild != nil || strings.TrimSpace(run.Head) != "":
			blocks = append(blocks, &block{holder: run, markup: strings.TrimSpace(xmltree.Inner(run))})
		case len(blocks) == 0:
			lead = run.Head
		default:
			blocks[len(blocks)-1].holder.AddText(run.Head)
		}
	}
	newHolder := func() *xmltree.Node { return xmltree.NewElement(xmltree.XHTML, "div") }
	run = newHolder()
	run.Head = parent.Head
	for child := range parent.Children() {
		copied := child.Clone()
		if copied.Tail = ""; markup.StandsAlone(child) {
			endRun()
			b := &block{holder: newHolder(), element: copied, markup: xmltree.Outer(copied)}
			b.holder.Append(copied)
			blocks, run = append(blocks, b), newHolder()
		} else {
			run.Append(copied)
		}
		run.AddText(child.Tail)
	}
	endRun()
	return lead, blocks
}

func (m *merger) content(into, base, mine, theirs *xmltree.Node) {
	_, baseBlocks := blocksOf(base)
	lead, myBlocks := blocksOf(mine)
	_, theirBlocks := blocksOf(theirs)
	my, their := align(baseBlocks, myBlocks), align(baseBlocks, theirBlocks)
	into.AddText(lead)
	for i := 0; ; i++ {
		for _, b := range their.added[i] {
			if !slices.ContainsFunc(my.added[i], func(mine *block) bool { return mine.markup == b.markup }) {
				into.TakeContent(b.holder)
			}
		}
		for _, b := range my.added[i] {
			into.TakeContent(b.holder)
		}
		if i == len(baseBlocks) {
			return
		}
		if b := m.block(baseBlocks[i], my.became[i], their.became[i]); b != nil {
			into.TakeContent(b.holder)
		}
	}
}

func markupOf(b *block) string {
	if b == nil {
		return ""
	}
	return b.markup
}

// block is nil where the result has none.
func (m *merger) block(base, mine, theirs *block) *block {
	c := Conflict{markupOf(mine), markupOf(theirs)}
	switch {
	case c.Theirs == base.markup || c.Theirs == c.Mine:
		return mine
	case c.Mine == base.markup:
		return theirs
	case mine != nil && theirs != nil && m.inside(base.element, mine.element, theirs.element), m.choose(c) == Mine:
		return mine
	}
	return theirs
}

// inside merges into mine the blocks that three elements hold. It reports false for a paragraph, which is taken whole.
func (m *merger) inside(base, mine, theirs *xmltree.Node) bool {
	for _, n := range []*xmltree.Node{base, mine, theirs} {
		if n == nil || n.Local != base.Local || n.Child(markup.StandsAlone) == nil {
			return false
		}
	}
	switch {
	case slices.Equal(mine.Attrs, base.Attrs):
		mine.Attrs = theirs.Attrs
	case !slices.Equal(theirs.Attrs, base.Attrs) && !slices.Equal(theirs.Attrs, mine.Attrs):
		return false
	}
	old := xmltree.NewElement(xmltree.XHTML, "div")
	old.TakeContent(mine)
	m.content(mine, base, old, theirs)
	return true
}
