package fulltext

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pressmark/internal/format/markup"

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
)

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
