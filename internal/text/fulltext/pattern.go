package fulltext

import (
	"slices"
	"strings"
)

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
