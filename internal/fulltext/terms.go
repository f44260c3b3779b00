package fulltext

import (
	"fmt"
	"hash/crc64"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	longestWord   = 100 // bytes; a longer word is known by its start and a checksum
	maxRemembered = 200_000
)

var checksums = crc64.MakeTable(crc64.ECMA)

// termsOf gives the terms that stand for a word in a text of some language.
//
// A stem carries its language, so one language's stem of a query never meets
// another's stem of a text. An accented word has up to two: stemming first
// joins its inflections, and folding first lets it be typed without accents.
// A word that is far from its stem is a term too, to tell exact matches by.
func termsOf(word string, language Language) []string {
	word = lower(word)
	folded := unaccent(word)
	switch {
	case len(folded) > longestWord:
		return []string{fmt.Sprintf("%.20s#%x", folded, crc64.Checksum([]byte(folded), checksums))}
	case !language.stems(folded):
		return []string{folded}
	}
	stem := language.stem(folded)
	terms := []string{stem + ":" + string(language)}
	if word != folded && len(word) <= 4*longestWord {
		terms = append(terms, unaccent(language.stem(word))+":"+string(language))
	}
	if !inflects(folded, stem) {
		terms = append(terms, folded)
	}
	return slices.Compact(terms)
}

// Analyzer remembers the words it has stemmed. The zero value is ready. It is
// not safe for concurrent use.
type Analyzer struct{ known map[spelling][]string }

type spelling struct {
	word     string
	language Language
}

// Terms yields the terms of a text with their positions, which never decrease.
// Lines are apart: no phrase runs from one into the next.
func (a *Analyzer) Terms(text string, language Language) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for t := range tokens(text) {
			for _, term := range a.terms(text[t.start:t.end], language) {
				if !yield(t.position, term) {
					return
				}
			}
		}
	}
}

func (a *Analyzer) terms(word string, language Language) []string {
	terms, known := a.known[spelling{word, language}]
	if !known {
		if a.known == nil || len(a.known) == maxRemembered {
			a.known = map[spelling][]string{}
		}
		word = strings.Clone(word) // or it would keep its whole text in memory
		terms = termsOf(word, language)
		a.known[spelling{word, language}] = terms
	}
	return terms
}

// Pattern is a word or a phrase to look for.
type Pattern struct {
	Slots    []Slot
	fillerIn []Language
}

// Slot is one token of a pattern.
type Slot struct {
	Offset int      // its position, counted from the first
	Word   string   // folded
	Terms  []string // any of them fills it
}

// Exact reports whether a term of the slot keeps its word but for a short
// ending. "tides" finds "tide" exactly; "echelonize" finds "echelon", but not so.
func (s Slot) Exact(term string) bool {
	stem, _, stemmed := strings.Cut(term, ":")
	return !stemmed || inflects(s.Word, stem)
}

func inflects(word, stem string) bool {
	return utf8.RuneCountInString(word)-utf8.RuneCountInString(stem) <= 2
}

// Phrase looks for the tokens of text next to one another, in every language.
// It has no slots if text has neither letters nor digits.
func Phrase(text string) (p Pattern) {
	text = strings.Join(strings.Fields(text), " ")
	for t := range tokens(text) {
		word := text[t.start:t.end]
		terms := termsOf(word, "")
		for language := range grammars {
			terms = append(terms, termsOf(word, language)...)
		}
		slices.Sort(terms)
		p.Slots = append(p.Slots, Slot{Offset: t.position - step, Word: Fold(word), Terms: slices.Compact(terms)})
	}
	if len(p.Slots) == 1 {
		p.fillerIn = fillerIn(p.Slots[0].Word)
	}
	return p
}

// Words makes a pattern of each word of a query that is no stop word.
func Words(query string) (patterns []Pattern) {
	for word := range strings.FieldsSeq(query) {
		if !IsStopWord(word) {
			patterns = append(patterns, Phrase(word))
		}
	}
	return Distinct(patterns)
}

// Distinct leaves out the empty patterns and those that repeat another.
func Distinct(patterns []Pattern) (kept []Pattern) {
	same := func(a, b Slot) bool { return a.Offset == b.Offset && a.Word == b.Word }
	for _, p := range patterns {
		if len(p.Slots) > 0 && !slices.ContainsFunc(kept, func(k Pattern) bool { return slices.EqualFunc(k.Slots, p.Slots, same) }) {
			kept = append(kept, p)
		}
	}
	return kept
}

// Filler reports whether the pattern is a word like "le" or "und" in this
// language. A text that has the rest of a query may then lack it.
func (p Pattern) Filler(language Language) bool { return slices.Contains(p.fillerIn, language) }
