package translit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Convert writes text in another scheme. What is no letter stays as it is.
func Convert(text string, from, to Scheme, language Language) string {
	return Read(text, from, language).Write(to, language)
}

// Write puts a separator where two letters would read as one: "pra:uga" in
// ISO 15919, "praüga" in IAST, and else "pra_uga". The result is composed (NFC).
func (text Text) Write(scheme Scheme, language Language) string {
	return norm.NFC.String(text.spell(scheme, language))
}

// WriteAccentsApart is Write with each accent as a combining mark, for programs that know "i" and not "í".
func (text Text) WriteAccentsApart(scheme Scheme, language Language) string {
	var out strings.Builder
	for rest := text.spell(scheme, language); ; {
		at := strings.IndexFunc(rest, isAccent)
		if at < 0 {
			return out.String() + norm.NFC.String(rest)
		}
		_, size := utf8.DecodeRuneInString(rest[at:])
		// The acute of "ś" is part of its letter.
		if strings.HasSuffix(rest[:at], "s") {
			out.WriteString(norm.NFC.String(rest[:at+size]))
		} else {
			out.WriteString(norm.NFC.String(rest[:at]) + rest[at:at+size])
		}
		rest = rest[at+size:]
	}
}

func (text Text) spell(scheme Scheme, language Language) string {
	if !language.HasSchemes() {
		return text.verbatim()
	}
	if scheme == Deva {
		return text.devanagari()
	}
	t := tableOf(scheme, language)
	var out strings.Builder
	apart := false
	for i, token := range text {
		if token.Letter == 0 {
			out.WriteString(other(token.Other, scheme))
			continue
		}
		switch spelling := t.write[token.Letter]; {
		case !apart:
			out.WriteString(spelling)
		case scheme == ISO:
			out.WriteString(":" + spelling)
		case scheme == IAST && (spelling == "i" || spelling == "u"):
			out.WriteString(spelling + "\u0308")
		default:
			out.WriteString("_" + spelling)
		}
		following := text[i+1:]
		if len(following) > 0 && isAccent(following[0].Other) {
			following = following[1:]
		}
		apart = t.isAmbiguous(token.Letter, t.spellStart(following))
	}
	return out.String()
}

func (text Text) verbatim() string {
	var out strings.Builder
	for _, token := range text {
		out.WriteRune(token.Other)
	}
	return out.String()
}

// other drops the accents that a scheme cannot show.
func other(r rune, scheme Scheme) string {
	if !isAccent(r) || r != low && r != circumflex && (scheme == ISO || scheme == IAST) {
		return string(r)
	}
	for mark, accent := range slp1Accents {
		if accent == r && scheme == SLP1 {
			return string(mark)
		}
	}
	return ""
}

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
