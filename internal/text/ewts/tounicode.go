package ewts

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var normalizeWylie = strings.NewReplacer("’", "'", "‘", "'", "ʼ", "'", "\uFEFF", "", "\u200B", "")

// Other spellings of single letters.
var aliases = map[string]string{"-t": "T", "-th": "Th", "-d": "D", "-n": "N", "-sh": "Sh", "W": "w", "Y": "y"}

// ToUnicode writes Wylie in Tibetan script. Text in [brackets], and whatever
// is not Wylie, stays as it is.
func ToUnicode(wylie string) string {
	r := wylieReader{rest: strings.TrimLeft(normalizeWylie.Replace(wylie), " ")}
	for r.rest != "" {
		switch token := r.peek(); {
		case isConsonant(token) || isVowel(token):
			r.stack()
		case token == "[":
			r.comment()
		case token == `\`:
			r.escape()
		case token == " ":
			r.space()
		case signs[token] != 0:
			r.out = append(r.out, signs[r.take()])
		default:
			r.out = append(r.out, []rune(r.take())...)
		}
	}
	return string(r.out)
}

type wylieReader struct {
	rest string
	out  []rune
}

func isVowel(token string) bool {
	_, ok := vowels[token]
	return ok
}

func isConsonant(token string) bool {
	return token != "a" && (consonants[token] != 0 || aliases[token] != "" || flagged[token] != "")
}

// peek gives the longest token that comes next, or else one character.
func (r *wylieReader) peek() string {
	for n := min(3, len(r.rest)); n > 1; n-- {
		if token := r.rest[:n]; isConsonant(token) || isVowel(token) || finals[token] != 0 || signs[token] != 0 {
			return token
		}
	}
	_, size := utf8.DecodeRuneInString(r.rest)
	return r.rest[:size]
}

func (r *wylieReader) take() string {
	token := r.peek()
	r.rest = r.rest[len(token):]
	return token
}

func (r *wylieReader) accept(token string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, token)
	return found
}

// space is a tsheg, except beside the signs that print sets off with a gap.
func (r *wylieReader) space() {
	r.rest = strings.TrimLeft(r.rest, " ")
	before := r.out[max(0, len(r.out)-1):]
	switch {
	case r.rest != "" && strings.ContainsAny(r.rest[:1], "(0123456789"), strings.ContainsAny(string(before), "།༎༽"):
		r.out = append(r.out, ' ')
	case string(before) != string(finals["H"]): // a visarga ends its syllable by itself
		r.out = append(r.out, tsheg)
	}
}

func (r *wylieReader) comment() {
	r.accept("[")
	for depth := 1; r.rest != ""; {
		switch r.rest[0] {
		case '\\':
			r.escape()
			continue
		case '[':
			depth++
		case ']':
			depth--
		}
		token := r.take()
		if depth == 0 {
			return
		}
		r.out = append(r.out, []rune(token)...)
	}
}

// escape reads \uXXXX, \UXXXXXXXX, or a backslash and the character that it protects.
func (r *wylieReader) escape() {
	if c, _, rest, err := strconv.UnquoteChar(r.rest, 0); err == nil && strings.EqualFold(r.rest[:2], `\u`) {
		r.out, r.rest = append(r.out, c), rest
		return
	}
	if len(r.rest) > 1 {
		r.accept(`\`)
	}
	c, size := utf8.DecodeRuneInString(r.rest)
	r.out, r.rest = append(r.out, c), r.rest[size:]
}

// stack reads letters that stand on one another, with their vowel and marks.
// Letters that reach no vowel and have no "+" stand side by side.
func (r *wylieReader) stack() {
	start, written := r.rest, len(r.out)
	if isVowel(r.peek()) {
		r.out = append(r.out, consonants["a"])
	}
	letters := r.letters()
	voiced := r.vowel()
	joined := r.joined()
	if letters > 1 && !voiced && !joined {
		r.rest, r.out = start, r.out[:written]
		r.letter(false)
		return
	}
	r.marks()
	r.accept(".")
}

// letters reads a letter, or a head letter and its root, and then up to two
// subjoined ones.
func (r *wylieReader) letters() (count int) {
	if !isConsonant(r.peek()) {
		return 0
	}
	first := r.letter(false)
	if count = 1; heads[first][r.peek()] {
		r.letter(true)
		count++
	}
	return count + r.subjoined(count)
}

func (r *wylieReader) subjoined(above int) (count int) {
	for ; count < 2; count++ {
		if token := r.peek(); subjoinedTo[token] == nil || token == "l" && above+count > 1 {
			break
		}
		r.letter(true)
	}
	return count
}

func (r *wylieReader) letter(below bool) string {
	token := r.take()
	letter := consonants[token] + consonants[aliases[token]] + consonants[flagged[token]]
	switch {
	case below && fixedForms[token] != 0:
		letter = fixedForms[token]
	case below:
		letter += subjoinedOffset
	}
	if r.out = append(r.out, letter); flagged[token] != "" {
		r.out = append(r.out, tsaPhru)
	}
	// The Sanskrit aspirates are two letters, stacked even without a "+".
	if slices.Contains([]string{"g", "d", "D", "-d", "b", "dz"}, token) && r.accept("h") {
		r.out = append(r.out, consonants["h"]+subjoinedOffset)
		return token + "h"
	}
	if r.accept("^") { // inside a stack, it is written after the letters
		if subjoinedTo[r.peek()] != nil {
			r.letter(true)
		}
		if r.out[len(r.out)-1] != tsaPhru {
			r.out = append(r.out, tsaPhru)
		}
	}
	return token
}

func (r *wylieReader) vowel() bool {
	if !isVowel(r.peek()) {
		return false
	}
	r.out = append(r.out, []rune(vowels[r.take()])...)
	return true
}

// joined reads all that "+" adds to a stack.
func (r *wylieReader) joined() (found bool) {
	for r.accept("+") {
		found = true
		if token := r.peek(); token == "a" || isConsonant(token) {
			r.letter(true)
			r.subjoined(2)
		}
		r.vowel()
	}
	return found
}

// marks reads the closing marks, of which a stack has one of each sort.
func (r *wylieReader) marks() {
	for seen := ""; finals[r.peek()] != 0; {
		token := r.take()
		if sort := strings.Trim(token, "~`"); !strings.Contains(seen, sort) {
			r.out, seen = append(r.out, finals[token]), seen+sort
		}
	}
}
