package fulltext

import (
	"fmt"
	"hash/crc64"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/format/markup"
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

// Language says how the words of a text are stemmed. The zero value leaves
// them as they are.
type Language string

const defaultLanguage Language = "en"

type grammar struct {
	stem    func(*snowballstem.Env) bool
	script  *unicode.RangeTable
	aliases string
	fillers string // folded; the English ones are stop words
}

var grammars = map[Language]grammar{
	"ar": {arabic.Stem, unicode.Arabic, "ara", "في من على الى عن مع هذا هذه ذلك التي الذي ان او ما لا هو هي"},
	"da": {danish.Stem, unicode.Latin, "dan", "og at det en den til er som pa de med af for et"},
	"de": {german.Stem, unicode.Latin, "deu ger", "der die das den dem des ein eine einer eines einem einen und oder im von vom zu zum zur mit auf fur ist sind aus bei"},
	"en": {english.Stem, unicode.Latin, "eng", ""},
	"es": {spanish.Stem, unicode.Latin, "spa", "el la los las un una unos unas de del al en que por para con es se su lo"},
	"fi": {finnish.Stem, unicode.Latin, "fin", "ja tai etta se ei ovat"},
	"fr": {french.Stem, unicode.Latin, "fra fre", "le la les un une des de du au aux et ou en dans sur pour par avec que qui est ce ces se"},
	"hu": {hungarian.Stem, unicode.Latin, "hun", "az egy es vagy hogy nem"},
	"it": {italian.Stem, unicode.Latin, "ita", "il lo la gli le un uno una di del della dei delle da con su per che al alla nel nella"},
	"nl": {dutch.Stem, unicode.Latin, "nld dut", "de het een en van op te dat die met voor"},
	"no": {norwegian.Stem, unicode.Latin, "nor nb nn nob nno", "og det en ei et den til er som pa de med av"},
	"pt": {portuguese.Stem, unicode.Latin, "por", "os um uma de da dos das em na nos nas que por para com ao"},
	"ro": {romanian.Stem, unicode.Latin, "ron rum", "si de la cu un pe din care este sau"},
	"ru": {russian.Stem, unicode.Cyrillic, "rus", "на не что по из за от для или как это но же"},
	"sv": {swedish.Stem, unicode.Latin, "swe", "och att det en ett den till ar som pa de med av"},
	"ta": {tamil.Stem, unicode.Tamil, "tam", ""},
	"tr": {turkish.Stem, unicode.Latin, "tur", "ve bir bu da de ile icin veya"},
}

// LanguageOf reads a tag such as "pt-BR" or "fre". Text that names no language
// is taken to be English.
func LanguageOf(tag string) Language {
	tag = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(tag)), "_", "-")
	code, _, _ := strings.Cut(tag, "-")
	if code == "" || code == "und" {
		return defaultLanguage
	}
	for language, g := range grammars {
		if string(language) == code || slices.Contains(strings.Fields(g.aliases), code) {
			return language
		}
	}
	return ""
}

// stems reports whether a word is in the script that the stemmer knows.
func (l Language) stems(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	g, known := grammars[l]
	return known && unicode.Is(g.script, first)
}

func (l Language) stem(word string) string {
	env := snowballstem.NewEnv(word)
	grammars[l].stem(env)
	return env.Current()
}

var stopWords = markup.NewNames(`about above after again against all am an and any are as at be because been before being below
	between both but by can did do does doing down during each few for from further had has have having he her here hers
	herself him himself his how if in into is it its itself just me more most my myself no nor not now of off on once only
	or other our ours ourselves out over own same she should so some such than that the their theirs them themselves then
	there these they this those through to too under until up very was we were what when where which while who whom why
	will with you your yours yourself yourselves`)

// IsStopWord reports whether a word is too common to search for by itself: one
// letter of an alphabet, or one of the commonest English words.
func IsStopWord(word string) bool {
	word = lower(strings.TrimFunc(word, unicode.IsPunct))
	r, size := utf8.DecodeRuneInString(word)
	return stopWords[word] || (size == len(word) && classOf(r) == letter && !unicode.Is(unicode.Tibetan, r))
}

// fillerIn lists the languages in which a folded word is a stop word.
func fillerIn(word string) (languages []Language) {
	for language, g := range grammars {
		if slices.Contains(strings.Fields(g.fillers), word) {
			languages = append(languages, language)
		}
	}
	slices.Sort(languages)
	return languages
}
