package translit

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	virama = '्'
	om     = 'ॐ'
)

// vowelSigns follow a consonant, for each vowel but "a".
var vowelSigns = []rune("ािीुूृॄॢॣेैोौ")

// readDevanagari reads one sign, and the vowel that a consonant carries.
func readDevanagari(tokens Text, text string) (_ Text, rest string) {
	r, size := utf8.DecodeRuneInString(text)
	letter, rest := tableOf(Deva, Sanskrit).read[text[:size]], text[size:]
	switch sign := slices.Index(vowelSigns, r); {
	case r == om:
		return append(tokens, Token{Letter: 'o'}, Token{Letter: 'M'}), rest
	case r >= '०' && r <= '९':
		return append(tokens, Token{Other: '0' + r - '०'}), rest
	case sign >= 0: // with no consonant, as after a wildcard
		return append(tokens, Token{Letter: vowels[sign+1]}), rest
	case r == virama:
		return tokens, rest
	case letter == "":
		return append(tokens, Token{Other: r}), rest
	}
	tokens, rest = append(tokens, Token{Letter: letter[0]}), strings.TrimLeft(rest, "\u093c\u200c\u200d")
	if next, _ := utf8.DecodeRuneInString(rest); isConsonant(letter[0]) && next != virama && !slices.Contains(vowelSigns, next) {
		tokens = append(tokens, Token{Letter: 'a'})
	}
	return tokens, rest
}

func (text Text) devanagari() string {
	var out strings.Builder
	afterConsonant := false
	for _, token := range text {
		if afterConsonant && !isVowel(token.Letter) {
			out.WriteRune(virama)
		}
		switch {
		case afterConsonant && token.Letter == 'a', isAccent(token.Other):
		case afterConsonant && isVowel(token.Letter):
			out.WriteRune(vowelSigns[strings.IndexByte(vowels, token.Letter)-1])
		case token.Letter != 0:
			out.WriteString(tableOf(Deva, Sanskrit).write[token.Letter])
		case token.Other >= '0' && token.Other <= '9':
			out.WriteRune('०' + token.Other - '0')
		default:
			out.WriteRune(token.Other)
		}
		afterConsonant = isConsonant(token.Letter)
	}
	if afterConsonant {
		out.WriteRune(virama)
	}
	return out.String()
}
