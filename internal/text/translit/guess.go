package translit

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	// isoMarks are what only ISO 15919 has, with an "ḷ" that stands by a vowel.
	isoMarks = regexp.MustCompile("(?i)m\u0307|\u0325|[eo]\u0304|:|[aeiou]\u0304?l\u0323|l\u0323[aeiou]")
	velthuis = regexp.MustCompile(`\.[a-zRL]|"[ns]`)
)

// Guess lists the schemes in which text could be written, the likeliest first.
// Devanagari and diacritics leave one; plain ASCII may be in several.
func Guess(text string, language Language) []Scheme {
	decomposed := norm.NFD.String(text)
	switch {
	case strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Devanagari, r) }):
		return []Scheme{Deva}
	case isoMarks.MatchString(decomposed):
		return []Scheme{ISO}
	case strings.ContainsFunc(decomposed, unicode.IsMark):
		return []Scheme{IAST}
	}
	likely := []Scheme{ISO, HK, SLP1, ITRANS, Velthuis, WX}
	if velthuis.MatchString(text) {
		likely = []Scheme{Velthuis, ITRANS}
	} else if text != strings.ToLower(text) {
		likely = []Scheme{HK, SLP1, ITRANS, WX, ISO}
	}
	return slices.DeleteFunc(likely, func(scheme Scheme) bool { return !Read(text, scheme, language).Complete() })
}

// Complete reports whether everything that looks like a letter was read as one.
func (text Text) Complete() bool {
	return !slices.ContainsFunc(text, func(t Token) bool { return unicode.IsLetter(t.Other) || t.Other == '~' })
}
