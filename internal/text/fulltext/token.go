// Package fulltext turns text into search terms, finds words and phrases in it,
// and shows where they are. Case, accents and width never matter, and words are
// stemmed by the language of the text, which a query need not know.
package fulltext

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"pressmark/internal/format/markup"
)

// class is the part that a character plays in splitting text.
type class uint8

const (
	punctuation class = iota
	space
	lineEnd
	apostrophe
	letter
	digit
	unspaced // of a script that does not mark where words end
	attached // a mark or an invisible character, which stays with the one before
)

// Korean has spaces, but its particles join the word before them.
var unspacedScripts = []*unicode.RangeTable{
	unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Bopomofo,
	unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Yi,
}

var asciiClasses = func() (classes [utf8.RuneSelf]class) {
	for r := range classes {
		classes[r] = classify(rune(r))
	}
	return classes
}()

func classOf(r rune) class {
	if r < utf8.RuneSelf {
		return asciiClasses[r]
	}
	return classify(r)
}

func classify(r rune) class {
	switch {
	case r == '\n':
		return lineEnd
	case r == '\'' || r == '’' || r == 'ʼ' || r == '＇':
		return apostrophe
	case r == zeroWidthSpace || r == '・' || r == '･' || unicode.IsSpace(r):
		return space
	case r == tatweel || r == 'ﾞ' || r == 'ﾟ' || (r >= 0x1160 && r <= 0x11FF): // the last are Korean vowels and finals
		return attached
	case unicode.IsLetter(r) || unicode.Is(unicode.Nl, r):
		if r >= 0x0E00 && (r == 'ー' || r == 'ｰ' || r == '〆' || unicode.In(r, unspacedScripts...)) {
			return unspaced
		}
		return letter
	case unicode.IsNumber(r):
		return digit
	case unicode.In(r, unicode.M, unicode.Cf):
		return attached
	}
	return punctuation
}

const (
	step           = 2
	zeroWidthSpace = 0x200B
	tatweel        = 0x0640
)

// token is a word, a number, a Tibetan syllable, or one character of an
// unspaced script, whose words are thus found as phrases.
type token struct {
	start, end int
	position   int
	class      class
}

// tokens splits text. Letters and digits separate, so that a note's number does not
// spoil the word before it. Positions step by two, by three over punctuation
// between unspaced characters, and by four over the end of a line. A phrase
// must have the same steps, and no token fits inside one.
func tokens(text string) iter.Seq[token] {
	return func(yield func(token) bool) {
		var last token
		for at, gap, punctuated := 0, 0, false; at < len(text); {
			t := token{start: at}
			t.class, t.end = run(text, at)
			switch at = t.end; t.class {
			case lineEnd:
				gap = step
			case punctuation:
				punctuated = true
			case letter, digit, unspaced:
				if t.class == letter && isClitic(text, t) {
					continue
				}
				if punctuated && t.class == unspaced && last.class == unspaced {
					gap = max(gap, 1)
				}
				t.position = last.position + step + gap
				if last, gap, punctuated = t, 0, false; !yield(t) {
					return
				}
			}
		}
	}
}

// run finds the end of the token, or of the separator, that starts at start.
func run(text string, start int) (c class, end int) {
	r, size := utf8.DecodeRuneInString(text[start:])
	c, end = classOf(r), start+size
	for (c == letter || c == digit || c == unspaced) && end < len(text) {
		r, size = utf8.DecodeRuneInString(text[end:])
		if next := classOf(r); next != attached && (next != c || c == unspaced) {
			break
		}
		end += size
	}
	return c, end
}

var elided = markup.NewNames(`l d j m n s t c qu jusqu lorsqu puisqu quoiqu un dell all dall nell sull coll quest quell`)

// isClitic reports whether t is the start of "l'homme" or the end of "Ohm's".
func isClitic(text string, t token) bool {
	word := text[t.start:t.end]
	if r, size := utf8.DecodeRuneInString(text[t.end:]); classOf(r) == apostrophe && elided[strings.ToLower(word)] {
		next, end := run(text, t.end+size)
		return next == letter && !strings.EqualFold(text[t.end+size:end], "s")
	}
	if word != "s" && word != "S" {
		return false
	}
	r, size := utf8.DecodeLastRuneInString(text[:t.start])
	before, _ := utf8.DecodeLastRuneInString(text[:t.start-size])
	return classOf(r) == apostrophe && (classOf(before) == letter || classOf(before) == attached)
}
