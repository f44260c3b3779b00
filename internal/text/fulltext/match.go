package fulltext

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// Match is a place in a text, in bytes, where a pattern occurs.
type Match struct {
	Start, End int
	Pattern    int  // its index among the matcher's patterns
	Exact      bool // as Slot.Exact; a phrase always is
}

// Matcher finds patterns in texts, just where an index of their terms would.
// It is not safe for concurrent use.
type Matcher struct {
	patterns []Pattern
	wanted   map[string]bool // the terms of all slots
	endings  map[string][]int
	initials [utf8.RuneSelf]bool // of the wanted terms
	analyzer Analyzer
}

// NewMatcher looks for any of the patterns.
func NewMatcher(patterns ...Pattern) *Matcher {
	m := &Matcher{patterns: patterns, wanted: map[string]bool{}, endings: map[string][]int{}}
	for i, p := range patterns {
		for n, slot := range p.Slots {
			for _, term := range slot.Terms {
				m.wanted[term] = true
				if term != "" && term[0] < utf8.RuneSelf {
					m.initials[term[0]] = true
				}
				if n == len(p.Slots)-1 {
					m.endings[term] = append(m.endings[term], i)
				}
			}
		}
	}
	return m
}

// candidateToken is a token that may fill a slot.
type candidateToken struct {
	token
	terms []string
}

// Matches yields the matches in the order in which they end.
func (m *Matcher) Matches(text string, language Language) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		var seen []candidateToken
		for t := range tokens(text) {
			terms := m.candidate(text[t.start:t.end], language)
			if terms == nil {
				seen = seen[:0] // every token of a phrase is wanted, so none spans this one
				continue
			}
			seen = append(seen, candidateToken{t, terms})
			for _, i := range m.endingWith(terms) {
				slots := m.patterns[i].Slots
				start, found := completes(slots, seen)
				if found && !yield(Match{start, t.end, i, len(slots) > 1 || slices.ContainsFunc(terms, slots[0].Exact)}) {
					return
				}
			}
		}
	}
}

// candidate gives a word's terms if one of them is wanted. Most words are
// rejected by their first letter, which no Latin stemmer changes.
func (m *Matcher) candidate(word string, language Language) []string {
	if first := word[0]; first < utf8.RuneSelf && !m.initials[first|0x20] {
		return nil
	}
	terms := m.analyzer.terms(word, language)
	if !slices.ContainsFunc(terms, func(term string) bool { return m.wanted[term] }) {
		return nil
	}
	return terms
}

func (m *Matcher) endingWith(terms []string) (patterns []int) {
	for _, term := range terms {
		patterns = append(patterns, m.endings[term]...)
	}
	slices.Sort(patterns)
	return slices.Compact(patterns)
}

// completes reports whether the last of the candidates ends a pattern.
func completes(slots []Slot, seen []candidateToken) (start int, found bool) {
	if len(seen) < len(slots) {
		return 0, false
	}
	seen = seen[len(seen)-len(slots):]
	for i, slot := range slots {
		fills := func(term string) bool { return slices.Contains(slot.Terms, term) }
		if seen[i].position != seen[0].position+slot.Offset || !slices.ContainsFunc(seen[i].terms, fills) {
			return 0, false
		}
	}
	return seen[0].start, true
}

// merged sorts matches and joins those that overlap.
func merged(matches []Match) (spans []Match) {
	slices.SortFunc(matches, func(a, b Match) int { return cmp.Compare(a.Start, b.Start) })
	for _, match := range matches {
		if last := len(spans) - 1; last >= 0 && match.Start < spans[last].End {
			spans[last].End = max(spans[last].End, match.End)
		} else {
			spans = append(spans, match)
		}
	}
	return spans
}

// Count is the number of places in a text that match.
func (m *Matcher) Count(text string, language Language) int {
	return len(merged(slices.Collect(m.Matches(text, language))))
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", " ") }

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

	inGerman []string // its other spellings there, folded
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
		p.Slots[len(p.Slots)-1].addSpellings(word)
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

var curlyQuotes = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "＂", `"`)

// StraightenQuotes undoes what phones and word processors do to the quotes that people type.
func StraightenQuotes(query string) string { return curlyQuotes.Replace(query) }

// Parts yields the parts of a query, and whether each is in quotes. The
// query's end closes an open quote.
func Parts(query string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for i, part := range strings.Split(StraightenQuotes(query), `"`) {
			if !yield(part, i%2 == 1) {
				return
			}
		}
	}
}

// Query makes patterns of words and "quoted phrases". It keeps stop words only
// in a phrase, or if there is nothing else.
func Query(query string) (patterns []Pattern) {
	for part, quoted := range Parts(query) {
		if quoted {
			patterns = append(patterns, Phrase(part))
		} else {
			patterns = append(patterns, Words(part)...)
		}
	}
	if patterns = Distinct(patterns); len(patterns) > 0 {
		return patterns
	}
	return Distinct([]Pattern{Phrase(query)})
}
