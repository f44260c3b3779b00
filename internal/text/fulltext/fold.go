package fulltext

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// plainLetters spells the letters that Unicode does not split into a base and
// an accent, and the variants that people type for one another.
var plainLetters = map[rune]string{
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ł': "l", 'đ': "d", 'ð': "d", 'þ': "th", 'ħ': "h", 'ı': "i", 'ς': "σ",
	'’': "'", 'ʼ': "'", 'ʻ': "", 'ʾ': "", 'ʿ': "",
	'ٱ': "ا", 'ى': "ي", 'ی': "ي", 'ک': "ك", 'ة': "ه",
}

// Fold is text without what a search ignores: case, width, accents, the vowel
// marks of Arabic and Hebrew, and invisible characters.
func Fold(text string) string { return unaccent(lower(text)) }

// lower normalizes case and width, and keeps the accents that stemmers need.
func lower(text string) string {
	if isASCII(text) {
		return strings.ToLower(text)
	}
	return strings.Map(func(r rune) rune {
		if r == tatweel || unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(text))
}

func unaccent(text string) string {
	if isASCII(text) {
		return text
	}
	var plain strings.Builder
	for _, r := range norm.NFD.String(text) {
		if spelled, special := plainLetters[r]; special {
			plain.WriteString(spelled)
		} else if (r >= '٠' && r <= '٩') || (r >= '۰' && r <= '۹') {
			plain.WriteRune('0' + r&0xF)
		} else if !isAccent(r) {
			plain.WriteRune(r)
		}
	}
	return norm.NFC.String(plain.String())
}

// isAccent leaves out the marks of Indic scripts, Thai, Tibetan and kana, which
// make different words.
func isAccent(r rune) bool {
	return unicode.Is(unicode.Mn, r) && (r < 0x0900 || (r >= 0x1AB0 && r <= 0x1AFF) || (r >= 0x1DC0 && r <= 0x20FF) || (r >= 0xFB1E && r <= 0xFE2F))
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
