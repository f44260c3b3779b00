package dictionary

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/text/translit"
)

// A key has one character for each letter, chosen so that keys sort as the
// alphabet does. Digits and foreign letters are moved out of that range.
const (
	symbols     = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwx"
	toFullwidth = 0xff01 - '!'
)

var symbolOf = func() (table [128]byte) {
	for i := range len(translit.Alphabet) {
		table[translit.Alphabet[i]] = symbols[i]
	}
	table[translit.Candrabindu] = table['M']
	return table
}()

// Key is what is compared of a text: its letters, without hyphens, spaces,
// brackets, avagraha or accents.
func Key(text translit.Text) string { return keyOf(text, "") }

func keyOf(text translit.Text, kept string) string {
	var key strings.Builder
	for _, token := range text {
		switch r := unicode.ToLower(token.Other); {
		case symbolOf[token.Letter] != 0:
			key.WriteByte(symbolOf[token.Letter])
		case token.Letter == 0 && strings.ContainsRune(kept, r):
			key.WriteRune(r)
		case r < unicode.MaxASCII && isWordRune(r):
			key.WriteRune(r + toFullwidth)
		case isWordRune(r):
			key.WriteRune(r)
		}
	}
	return key.String()
}

func isWordRune(r rune) bool {
	return unicode.IsLetter(r) && !unicode.Is(unicode.Lm, r) || unicode.IsDigit(r)
}

var anusvara, visarga = symbolOf['M'], symbolOf['H']

// nasalBefore gives, for a consonant of the five rows, the nasal of its row.
var nasalBefore = func() (table [256]byte) {
	for _, row := range []string{"kKgGN", "cCjJY", "wWqQR", "tTdDn", "pPbBm"} {
		for i := range len(row) {
			table[symbolOf[row[i]]] = symbolOf[row[4]]
		}
	}
	return table
}()

var sibilantBefore = func() (table [256]byte) {
	for _, letter := range []byte("Szs") {
		table[symbolOf[letter]] = symbolOf[letter]
	}
	return table
}()

// assimilate replaces a letter by what the next one calls for, if anything.
func assimilate(key string, letter byte, before *[256]byte) string {
	if strings.IndexByte(key, letter) < 0 {
		return key
	}
	changed := []byte(key)
	for i := range len(key) - 1 {
		if key[i] == letter && before[key[i+1]] != 0 {
			changed[i] = before[key[i+1]]
		}
	}
	return string(changed)
}

// folded spells each anusvāra before a stop or nasal as the nasal of that row,
// since dictionaries write these both ways.
func folded(key string) string { return assimilate(key, anusvara, &nasalBefore) }

// sortKey also files a visarga before a sibilant as that sibilant, as the
// printed dictionaries do.
func sortKey(key string) string { return assimilate(folded(key), visarga, &sibilantBefore) }

// ownKey is the key of a word in a language that has no schemes: its letters and marks, in one case.
func ownKey(word string, in language.Tag, kept string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.L, unicode.M, unicode.N) || strings.ContainsRune(kept, r) {
			return r
		}
		return -1
	}, norm.NFC.String(cases.Fold().String(cases.Lower(in).String(word))))
}

// plain is text in lower case and without diacritics. Only letters, digits and
// the characters in kept remain.
func plain(text, kept string) string {
	return strings.Map(func(r rune) rune {
		if isWordRune(r) || strings.ContainsRune(kept, r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(text))
}
