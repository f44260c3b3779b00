// Package textdiff finds the words in which two texts differ, in time that
// grows little faster than their length.
package textdiff

import (
	"strings"
	"unicode"
)

// The operations of a Change.
const (
	Equal  = "equal"
	Insert = "insert"
	Delete = "delete"
)

// Change is a run of text that both versions have, or only one.
type Change struct {
	Op   string `json:"op"`
	Text string `json:"text"`
}

// Words lists the changes that turn old into new. Without the insertions they
// spell old, and without the deletions new. Scripts that have no spaces are
// compared by character. A passage that was rewritten beyond recognition is
// one deletion and one insertion.
func Words(old, new string) []Change {
	numbers := map[string]int32{}
	a, b := split(old, numbers), split(new, numbers)
	var changes []Change
	add := func(op, text string) {
		if text != "" {
			changes = append(changes, Change{op, text})
		}
	}
	i, j := 0, 0
	for _, r := range commonRuns(a.tokens, b.tokens) {
		same := a.slice(r.a, r.a+r.length)
		betweenChanges := r.a > i && r.b > j && r.a+r.length < len(a.tokens) && r.b+r.length < len(b.tokens)
		if betweenChanges && strings.Trim(same, " ") == "" {
			continue // a replaced phrase reads better whole
		}
		add(Delete, a.slice(i, r.a))
		add(Insert, b.slice(j, r.b))
		add(Equal, same)
		i, j = r.a+r.length, r.b+r.length
	}
	add(Delete, a.slice(i, len(a.tokens)))
	add(Insert, b.slice(j, len(b.tokens)))
	return changes
}

// text is a string as numbered tokens: words, runs of space and single signs.
type text struct {
	source string
	tokens []int32
	starts []int // of each token, and then the end
}

func (t text) slice(from, to int) string { return t.source[t.starts[from]:t.starts[to]] }

func split(source string, numbers map[string]int32) text {
	t := text{source: source}
	before := alone
	for i, r := range source {
		if i > 0 && unicode.IsMark(r) {
			continue
		}
		kind := kindOf(r)
		if kind == alone || kind != before {
			t.starts = append(t.starts, i)
		}
		before = kind
	}
	t.starts = append(t.starts, len(source))
	for i := range len(t.starts) - 1 {
		token := t.slice(i, i+1)
		number, known := numbers[token]
		if !known {
			number = int32(len(numbers))
			numbers[token] = number
		}
		t.tokens = append(t.tokens, number)
	}
	return t
}

type kind int

const (
	alone kind = iota
	space
	letter
)

var unspaced = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar,
}

func kindOf(r rune) kind {
	switch {
	case unicode.IsSpace(r):
		return space
	case r > unicode.MaxLatin1 && unicode.In(r, unspaced...):
		return alone
	case unicode.IsLetter(r), unicode.IsDigit(r):
		return letter
	}
	return alone
}
