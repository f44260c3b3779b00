// Package passage finds a reader's quote in a page's markup, and rewords it there.
package passage

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pressmark/internal/format/markup"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/text/textdiff"
)

// Passage is one place where a page has a quote.
type Passage struct {
	// Context is how many characters around it are as they were quoted.
	Context int
	exact   string
	runs    []run
	letters []letter
}

// run is the text between two tags, with the paragraph or formula that it is in.
type run struct {
	text  *string
	block *xmltree.Node
}

type position struct{ run, at int }

// letter is a character that can be seen.
type letter struct {
	rune
	position
}

func (l letter) end() position { return position{l.run, l.at + utf8.RuneLen(l.rune)} }

func isUnseen(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func seen(text string) []rune { return slices.DeleteFunc([]rune(text), isUnseen) }

func (p *Passage) read(n, block *xmltree.Node) {
	if block.Local != "math" && (markup.StandsAlone(n) || n.Local == "math") {
		block = n
	}
	add := func(text *string) {
		for at, r := range *text {
			if !isUnseen(r) {
				p.letters = append(p.letters, letter{r, position{len(p.runs), at}})
			}
		}
		p.runs = append(p.runs, run{text, block})
	}
	add(&n.Head)
	for child := range n.Children() {
		if markup.HasText(child) {
			p.read(child, block)
		}
		add(&child.Tail)
	}
}

// Find lists the places of a quote, whatever white space it has.
func Find(body *xmltree.Node, exact, prefix, suffix string) (found []Passage) {
	var page Passage
	page.read(body, body)
	letters, quote, before, after := page.letters, seen(exact), seen(prefix), seen(suffix)
	for start := 0; len(quote) > 0 && start+len(quote) <= len(letters); start++ {
		end := start + len(quote)
		if !slices.EqualFunc(letters[start:end], quote, func(l letter, r rune) bool { return l.rune == r }) {
			continue
		}
		p := Passage{exact: exact, runs: page.runs, letters: letters[start:end]}
		for i := 1; i <= min(start, len(before)) && letters[start-i].rune == before[len(before)-i]; i++ {
			p.Context++
		}
		for i := 0; i < min(len(letters)-end, len(after)) && letters[end+i].rune == after[i]; i++ {
			p.Context++
		}
		found = append(found, p)
	}
	return found
}

// change puts text in the place of what lies between two positions.
type change struct {
	from, to position
	text     string
}

// Reword changes only the words that differ, so the markup around them stays. It reports
// false, and changes nothing, if a change would reach across paragraphs or into a formula.
func (p Passage) Reword(replacement string) bool {
	changes := p.changes(replacement)
	for _, c := range changes {
		block := p.runs[c.from.run].block
		if block.Local == "math" || slices.ContainsFunc(p.runs[c.from.run:c.to.run+1], func(r run) bool { return r.block != block }) {
			return false
		}
	}
	for _, c := range slices.Backward(changes) {
		first, last := p.runs[c.from.run].text, p.runs[c.to.run].text
		kept := (*first)[:c.from.at] + c.text
		*last = (*last)[c.to.at:]
		for _, r := range p.runs[c.from.run:c.to.run] {
			*r.text = ""
		}
		*first = kept + *first
	}
	return true
}

func (p Passage) changes(replacement string) (changes []change) {
	passed, afterSpace, changing := 0, true, false
	here := func(atNextLetter bool) position {
		if atNextLetter {
			return p.letters[min(passed, len(p.letters)-1)].position
		}
		return p.letters[max(passed-1, 0)].end()
	}
	collapse := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, c := range textdiff.Words(collapse(p.exact), collapse(replacement)) {
		if c.Op != textdiff.Equal && !changing {
			start := here(afterSpace || c.Op == textdiff.Delete && !strings.HasPrefix(c.Text, " "))
			changes = append(changes, change{from: start, to: start})
		}
		if changing = c.Op != textdiff.Equal; c.Op == textdiff.Insert {
			changes[len(changes)-1].text = c.Text
			continue
		}
		if passed, afterSpace = passed+len(seen(c.Text)), strings.HasSuffix(c.Text, " "); changing && len(seen(c.Text))+strings.Count(c.Text, " ") > 0 {
			changes[len(changes)-1].to = here(afterSpace)
		}
	}
	return changes
}
