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
	longestWord = 100 // bytes; a longer word is indexed by its start and a checksum
	maxCached   = 200_000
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

// Analyzer caches the words it has stemmed. The zero value is ready. It is
// not safe for concurrent use.
type Analyzer struct{ known map[cacheKey][]string }

type cacheKey struct {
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
	terms, known := a.known[cacheKey{word, language}]
	if !known {
		if a.known == nil || len(a.known) == maxCached {
			a.known = map[cacheKey][]string{}
		}
		word = strings.Clone(word) // or it would keep its whole text in memory
		terms = termsOf(word, language)
		a.known[cacheKey{word, language}] = terms
	}
	return terms
}

func inflects(word, stem string) bool {
	return utf8.RuneCountInString(word)-utf8.RuneCountInString(stem) <= 2
}
