package queries

import (
	"slices"
	"strings"
	"unicode"

	"pressmark/domain/access"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
	"pressmark/projections/search"
)

const snippetWords = 30

var snippetMark = fulltext.Tag{Name: "mark", Ellipsis: true}

// findTerms is words and "quoted phrases", all of which a hit must have.
type findTerms struct {
	caller   access.Caller
	typed    string // without wildcards
	text     string // and without quotes
	patterns []fulltext.Pattern
	words    []string // folded
}

var (
	noWildcards = strings.NewReplacer("*", " ", "?", " ")
	noQuotes    = strings.NewReplacer(`"`, " ")
)

func parseTerms(text string, caller access.Caller) findTerms {
	typed := noWildcards.Replace(fulltext.StraightenQuotes(text))
	return findTerms{caller: caller, typed: typed, text: markup.Collapse(noQuotes.Replace(typed)), patterns: fulltext.Query(typed), words: wordsOf(text)}
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(fulltext.Fold(text), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
}

// isTitle reports whether a title is the query, but for case, accents and punctuation.
func (q findTerms) isTitle(title string) bool { return slices.Equal(q.words, wordsOf(title)) }

// snippetOf quotes the first text that matches, else the first that is not empty.
func snippetOf(matcher *fulltext.Matcher, language fulltext.Language, texts ...string) (snippet string) {
	for _, text := range texts {
		quoted, found := matcher.Snippet(text, language, snippetWords, snippetMark)
		if found {
			return quoted
		}
		if snippet == "" {
			snippet = quoted
		}
	}
	return snippet
}

func (q findTerms) forWorks() search.Query {
	return search.Query{Terms: q.patterns, Mode: search.All, Scope: access.ScopeOf(q.caller), Mark: snippetMark}
}
