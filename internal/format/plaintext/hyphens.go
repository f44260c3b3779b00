package plaintext

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Hyphens are the marks with which print and OCR break a word at the end of a line.
const Hyphens = "-\u00ad\u2010¬⸗"

// conjunctions follow a hyphen that breaks no word, as in "Ein- und Ausgang".
var conjunctions = []string{"und", "oder", "bzw", "and", "or"}

// Dehyphenate reports whether a line's last word goes on in the next line, and then takes off its hyphen.
// Before a capital, as in "Nord-Amerika", a hyphen belongs to the word.
func Dehyphenate(line, next string) (_ string, broken bool) {
	mark, size := utf8.DecodeLastRuneInString(line)
	if !strings.ContainsRune(Hyphens, mark) {
		return line, false
	}
	bare := line[:len(line)-size]
	last, _ := utf8.DecodeLastRuneInString(bare)
	first, _ := utf8.DecodeRuneInString(next)
	word := next[:len(next)-len(strings.TrimLeftFunc(next, unicode.IsLetter))]
	switch {
	case !unicode.In(last, unicode.Letter, unicode.Mark) || word == "" || slices.Contains(conjunctions, word):
	case mark == '¬' || mark == '\u00ad' || !unicode.IsUpper(first) || unicode.IsUpper(last) && word == strings.ToUpper(word):
		return bare, true
	}
	return line, false
}
