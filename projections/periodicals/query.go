package periodicals

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"pressmark/internal/format/tei"
	"pressmark/internal/text/fulltext"
)

// asWritten leaves words unstemmed, as names and quotations need.
const asWritten fulltext.Language = ""

// Query looks for any of some words, "quoted phrases" and prefixes*, whatever
// their case and accents.
type Query struct {
	patterns []fulltext.Pattern
	prefixes []string
}

// ParseQuery takes any text. Other punctuation only parts words.
func ParseQuery(text string) (q Query) {
	for part, quoted := range fulltext.Parts(text) {
		if quoted {
			q.patterns = append(q.patterns, fulltext.Phrase(part))
			continue
		}
		for word := range strings.FieldsFuncSeq(part, partsWords) {
			q.addWord(word)
		}
	}
	q.patterns = fulltext.Distinct(q.patterns)
	return q
}

func partsWords(r rune) bool {
	return (unicode.IsSpace(r) || unicode.IsPunct(r) || unicode.IsSymbol(r)) && !strings.ContainsRune("*-'’", r)
}

func (q *Query) addWord(word string) {
	if pattern := fulltext.Phrase(word); strings.HasSuffix(word, "*") && len(pattern.Slots) > 0 {
		q.prefixes = append(q.prefixes, pattern.Slots[len(pattern.Slots)-1].Word)
	} else {
		q.patterns = append(q.patterns, pattern)
	}
}

// wordRanges bounds the words of which a match must have one.
func (q Query) wordRanges() (from, to []string) {
	for _, pattern := range q.patterns {
		for _, term := range pattern.Slots[0].Terms {
			if stemmed := strings.Contains(term, ":"); !stemmed {
				from, to = append(from, term), append(to, term)
			}
		}
	}
	for _, prefix := range q.prefixes {
		from, to = append(from, prefix), append(to, prefix+string(unicode.MaxRune))
	}
	return from, to
}

// wordsOf lists the folded words of a text, sorted, each once.
func wordsOf(text string) []string { return termsOf(new(fulltext.Analyzer), text, asWritten) }

// termsOf is never nil, which would be NULL in a row.
func termsOf(analyzer *fulltext.Analyzer, text string, language fulltext.Language) []string {
	terms := map[string]bool{}
	for _, term := range analyzer.Terms(text, language) {
		terms[term] = true
	}
	return append([]string{}, slices.Sorted(maps.Keys(terms))...)
}

// matcher spells the prefixes out as the words that the texts have.
func (q Query) matcher(texts []string) *fulltext.Matcher {
	patterns := slices.Clone(q.patterns)
	if len(q.prefixes) == 0 {
		return fulltext.NewMatcher(patterns...)
	}
	for _, word := range wordsOf(strings.Join(texts, "\n")) {
		if slices.ContainsFunc(q.prefixes, func(prefix string) bool { return strings.HasPrefix(word, prefix) }) {
			patterns = append(patterns, fulltext.Pattern{Slots: []fulltext.Slot{{Word: word, Terms: []string{word}}}})
		}
	}
	return fulltext.NewMatcher(patterns...)
}

func (q Query) keepSigned(constituents []tei.Constituent) []tei.Constituent {
	bylines := make([]string, len(constituents))
	for i, c := range constituents {
		bylines[i] = bylinesOf(c)
	}
	matcher := q.matcher(bylines)
	return slices.DeleteFunc(constituents, func(c tei.Constituent) bool { return matcher.Count(bylinesOf(c), asWritten) == 0 })
}
