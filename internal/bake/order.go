package bake

import (
	"fmt"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
)

// order is a compiled sort-by or group-by.
type order struct {
	declaration *declaration
	key, group  *keySelector // group is nil without a GROUP
	merges      bool         // nodes with equal keys become one
	ignoresCase bool
}

// ordering is an order in the language of the element whose rule gave it.
type ordering struct {
	*order
	language string
}

// keySelector finds the text by which a node sorts.
type keySelector struct {
	selectors   []*selector
	attribute   string // read in place of the text, if set
	firstLetter bool
	problem     string // fails the bake when the key is first needed
}

func (c *compiler) order(d *declaration, list tokens, merges bool) func(*baker) {
	o := &order{declaration: d, merges: merges}
	args := list.split(",")
	if last := args[len(args)-1]; len(args) > 1 && len(last) == 1 && last[0].isIdent("nocase") {
		o.ignoresCase, args = true, args[:len(args)-1]
	}
	o.key = c.keySelector(args[0], d.at)
	if merges && len(args) > 1 {
		o.group = c.keySelector(args[1], d.at)
	}
	return func(b *baker) {
		b.ordering = &ordering{o, languageOf(b.element)}
		for i := b.firstInsert; i < len(b.edits); i++ {
			b.edits[i].ordering = b.ordering
		}
	}
}

func (c *compiler) keySelector(list tokens, at int) *keySelector {
	if len(list) == 1 && list[0].kind == tokenString {
		return c.quotedKeySelector(list[0])
	}
	k := &keySelector{selectors: c.selectorList(list, at, true)}
	for _, s := range k.selectors {
		switch name := s.pseudo.text; {
		case s.undeclared != "":
			k.problem = fmt.Sprintf("the prefix %s is not declared with @namespace", s.undeclared)
		case s.unknown != "":
			k.problem = fmt.Sprintf("the pseudo-class :%s is unknown", s.unknown)
		case name != "" && name != "attr" && name != "first-letter":
			k.problem = fmt.Sprintf("a key cannot use ::%s", name)
		}
	}
	pseudo := k.selectors[0].pseudo
	k.firstLetter = pseudo.text == "first-letter"
	k.attribute = pseudo.inside.trim().first().text
	return k
}

// quotedKeySelector reads a string as a selector, and reports its errors at the string.
func (c *compiler) quotedKeySelector(quoted token) *keySelector {
	outer, err := c.source, error(nil)
	defer func() {
		if c.source = outer; err != nil {
			outer.reject(quoted.at, "in %v", err)
		}
	}()
	defer catch(&err)
	c.source = &source{"the quoted selector", quoted.text}
	return c.keySelector(tokenize(c.source), len(quoted.text))
}

// sorter holds the caches that sorting uses during the edits of one pass.
type sorter struct {
	matchers   map[*keySelector]*matcher
	languages  map[string]*collation
	keyIndexes map[keyIndexID]*keyIndex // valid while only sorted inserts change the tree
}

type collation struct {
	collator *collate.Collator
	upper    cases.Caser
	buffer   collate.Buffer
}

// maxCollations bounds the cache, as a document can name any number of languages.
const maxCollations = 64

func (b *baker) collation(name string) *collation {
	if b.languages[name] == nil {
		if len(b.languages) == maxCollations {
			b.languages = nil
		}
		tag := language.Make(strings.ReplaceAll(name, "_", "-"))
		put(&b.languages, name, &collation{collator: collate.New(tag), upper: cases.Upper(tag)})
	}
	return b.languages[name]
}

// key is the text by which a node sorts, empty if it is not found.
// Its sortKey is the collation key, which compares bytewise.
type key struct {
	text, sortKey string
	found         bool
}

func (b *baker) keyOf(n *xmltree.Node, k *keySelector, o *ordering) key {
	text, found := b.keyText(n, k, o)
	a := b.collation(o.language)
	if k.firstLetter {
		text = firstLetter(text)
	}
	if o.ignoresCase {
		text = a.upper.String(text)
	}
	a.buffer.Reset()
	return key{text, string(a.collator.KeyFromString(&a.buffer, text)), found}
}

func (b *baker) keyText(n *xmltree.Node, k *keySelector, o *ordering) (text string, found bool) {
	if k.problem != "" {
		b.declaration = o.declaration
		b.fail(fault.Invalid, "cannot sort: %s", k.problem)
	}
	if n == nil || n.Kind != xmltree.Element {
		return "", false
	}
	if b.checkTime(); b.matchers[k] == nil {
		put(&b.matchers, k, b.newMatcher(k.selectors))
	}
	b.measure(n, 1)
	b.siblingCounts = nil
	hit := b.matchers[k].find(n, 0, func(hit *xmltree.Node) bool { return k.attribute == "" || hasAttr(hit, k.attribute) })
	switch {
	case hit == nil:
		return "", false
	case k.attribute != "":
		return hit.Attr(k.attribute), true
	}
	return hit.Text() + hit.Tail, true
}
