package dictionary

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"pressmark/internal/format/markup"
	"pressmark/internal/text/translit"
)

// maxTerm keeps a run of letters that is no word out of the index.
const maxTerm = 200

var indic = regexp.MustCompile(`<b>[^<]*</b>`)

// InScheme is an article's HTML with its Sanskrit or Pāli in that scheme.
func InScheme(article string, scheme translit.Scheme, language translit.Language) string {
	return Respell(article, func(word string) string { return translit.Convert(word, translit.ISO, scheme, language) })
}

// Respell rewrites the words of an article that are in the dictionary's own language.
func Respell(article string, spell func(string) string) string {
	return indic.ReplaceAllStringFunc(article, func(element string) string {
		text := html.UnescapeString(element[len("<b>") : len(element)-len("</b>")])
		return "<b>" + markup.Escape(spell(text)) + "</b>"
	})
}

// glossTerms are words as typed, in lower case.
func glossTerms(text string) []string {
	return strings.FieldsFunc(norm.NFC.String(strings.ToLower(text)), func(r rune) bool { return !isWordRune(r) && !unicode.IsMark(r) })
}

// indicTerm cannot be taken for a gloss term.
func indicTerm(key string) string { return "=" + folded(key) }

// indicTerms has each word whole, and each part between its hyphens.
func indicTerms(iso string, language translit.Language) (terms []string) {
	if !language.HasSchemes() {
		return glossTerms(iso)
	}
	text := translit.Read(iso, translit.ISO, language)
	for word := range strings.FieldsFuncSeq(keyOf(text, "- ,;.\n"), func(r rune) bool { return strings.ContainsRune(" ,;.\n", r) }) {
		terms = append(terms, indicTerm(strings.ReplaceAll(word, "-", "")))
		for part := range strings.SplitSeq(word, "-") {
			terms = append(terms, indicTerm(part))
		}
	}
	return terms
}

// Terms lists what a full-text search can find an entry by, each once.
func (e Entry) Terms(language translit.Language) (terms []string) {
	for _, headword := range e.Headwords {
		terms = append(terms, indicTerms(headword.Word, language)...)
	}
	for piece := range strings.SplitSeq(e.HTML, "<") {
		tag, text, _ := strings.Cut(piece, ">")
		text = html.UnescapeString(text)
		if terms = append(terms, glossTerms(text)...); tag == "b" {
			terms = append(terms, indicTerms(text, language)...)
		}
	}
	slices.Sort(terms)
	return slices.DeleteFunc(slices.Compact(terms), func(term string) bool { return len(term) > maxTerm || term == indicTerm("") })
}

// Wanted is a word of a full-text query. An article matches if it has all of
// Typed, which is the word split at its punctuation, or any of Read.
type Wanted struct{ Typed, Read []string }

// WantedIn splits a full-text query into its words. Nothing in it is an operator.
func WantedIn(query string, scheme translit.Scheme, language translit.Language) (words []Wanted) {
	for word := range strings.FieldsSeq(query) {
		wanted := Wanted{Typed: glossTerms(word)}
		for _, key := range readings(translit.Read(word, scheme, language), "") {
			wanted.Read = append(wanted.Read, indicTerm(key))
		}
		if len(wanted.Typed) > 0 {
			words = append(words, wanted)
		}
	}
	return words
}
