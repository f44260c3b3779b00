package translit

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Token is a letter, or one character that is none.
type Token struct {
	Letter byte // 0 if Other is set
	Other  rune
	// Apart holds the two letters that the same spelling gives when it is read
	// as if a separator were in it: "au" for the letter "O".
	Apart string
}

// Text is text that has been read.
type Text []Token

// The accents, which follow their vowel as Other.
const (
	acute, grave, circumflex, low = '\u0301', '\u0300', '\u0302', '\u0952'
)

func isAccent(r rune) bool { return r == acute || r == grave || r == circumflex || r == low }

func isVowel(letter byte) bool { return letter != 0 && strings.IndexByte(vowels, letter) >= 0 }

func isConsonant(letter byte) bool { return letter != 0 && strings.IndexByte(consonants, letter) >= 0 }

// Read takes the longest spelling first. Devanagari is read in every scheme.
func Read(text string, scheme Scheme, language Language) Text {
	if !language.HasSchemes() {
		return verbatim(text)
	}
	t, rest := tableOf(scheme, language), foldCase(norm.NFD.String(text), scheme)
	tokens := make(Text, 0, len(rest))
	for rest != "" {
		r, size := utf8.DecodeRuneInString(rest)
		if unicode.Is(unicode.Devanagari, r) {
			tokens, rest = readDevanagari(tokens, rest)
		} else if spelling := t.match(rest); spelling != "" {
			tokens, rest = t.add(tokens, spelling), rest[len(spelling):]
		} else {
			tokens, rest = tokens.addOther(r, scheme), rest[size:]
		}
	}
	return t.dropSeparators(tokens)
}

func verbatim(text string) (tokens Text) {
	for _, r := range norm.NFC.String(text) {
		tokens = append(tokens, Token{Other: r})
	}
	return tokens
}

// foldCase lowers the schemes in which case means nothing.
func foldCase(text string, scheme Scheme) string {
	switch scheme {
	case IAST, ISO:
		return strings.ToLower(text)
	case Velthuis:
		var previous rune
		return strings.Map(func(r rune) rune {
			kept := r == 'L' || r == 'R' && previous == '.'
			if previous = r; kept {
				return r
			}
			return unicode.ToLower(r)
		}, text)
	}
	return text
}

// match finds the longest spelling that does not cut a letter from its mark,
// so that "aï" and "aī" do not start with the letter "ai".
func (t *table) match(text string) string {
	for size := min(t.longest, len(text)); size > 0; size-- {
		if t.read[text[:size]] == "" {
			continue
		}
		if next, _ := utf8.DecodeRuneInString(text[size:]); next < utf8.RuneSelf || !unicode.Is(unicode.Mn, next) || isAccent(next) {
			return text[:size]
		}
	}
	return ""
}

func (t *table) add(tokens Text, spelling string) Text {
	letters := t.read[spelling]
	// An accent may stand on the first half of a diphthong, as in "áu".
	if n := len(tokens); n >= 2 && tokens[n-2].Letter == 'a' && isAccent(tokens[n-1].Other) && t.read["a"+spelling] != "" && (spelling == "i" || spelling == "u") {
		tokens[n-2] = Token{Letter: t.read["a"+spelling][0], Apart: "a" + letters}
		return tokens
	}
	for i := range len(letters) {
		tokens = append(tokens, Token{Letter: letters[i]})
	}
	for cut := 1; cut < len(spelling) && len(letters) == 1; cut++ {
		if first, second := t.read[spelling[:cut]], t.read[spelling[cut:]]; len(first) == 1 && len(second) == 1 {
			tokens[len(tokens)-1].Apart = first + second
		}
	}
	return tokens
}

var slp1Accents = map[rune]rune{'/': acute, '^': grave, '\\': low}

func (text Text) addOther(r rune, scheme Scheme) Text {
	if accent := slp1Accents[r]; accent != 0 && scheme == SLP1 && len(text) > 0 && isVowel(text[len(text)-1].Letter) {
		r = accent
	}
	return append(text, Token{Other: r})
}

// dropSeparators removes each ":" or "_" that only keeps two letters apart.
func (t *table) dropSeparators(tokens Text) Text {
	kept := tokens[:0]
	for i, token := range tokens {
		separates := (token.Other == ':' || token.Other == '_') && t.isAmbiguous(kept.lastLetter(), t.spellStart(tokens[i+1:]))
		if !separates {
			kept = append(kept, token)
		}
	}
	return kept
}

// lastLetter is the letter that the text ends in, its accent aside; else 0.
func (text Text) lastLetter() byte {
	for _, token := range slices.Backward(text) {
		if !isAccent(token.Other) {
			return token.Letter
		}
	}
	return 0
}

// isAmbiguous reports whether a letter would be misread with this text after it.
func (t *table) isAmbiguous(letter byte, following string) bool {
	return letter != 0 && t.match(t.write[letter]+following) != t.write[letter]
}

// spellStart is as much of the letters at the start of text as a spelling can reach into.
func (t *table) spellStart(text Text) (start string) {
	for _, token := range text {
		if token.Letter == 0 || len(start) > t.longest {
			break
		}
		start += t.write[token.Letter]
	}
	return start
}

// Letters is the text's letters alone.
func (text Text) Letters() string {
	letters := make([]byte, 0, len(text))
	for _, token := range text {
		if token.Letter != 0 {
			letters = append(letters, token.Letter)
		}
	}
	return string(letters)
}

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
