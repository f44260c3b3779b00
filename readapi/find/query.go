package find

import (
	"slices"
	"strings"
	"unicode"

	"pressmark/domain/access"
	"pressmark/internal/format/markup"
	"pressmark/internal/text/fulltext"
)

const snippetWords = 30

var mark = fulltext.Tag{Name: "mark", Ellipsis: true}

// query is words and "quoted phrases", all of which a hit must have.
type query struct {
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

func parse(text string, caller access.Caller) query {
	typed := noWildcards.Replace(fulltext.StraightenQuotes(text))
	return query{caller: caller, typed: typed, text: markup.Collapse(noQuotes.Replace(typed)), patterns: fulltext.Query(typed), words: wordsOf(text)}
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(fulltext.Fold(text), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) })
}

// names reports whether a title is the query, but for case, accents and punctuation.
func (q query) names(title string) bool { return slices.Equal(q.words, wordsOf(title)) }

// quote takes its snippet from the first text that matches, else from the first that says anything.
func quote(matcher *fulltext.Matcher, language fulltext.Language, texts ...string) (snippet string) {
	for _, text := range texts {
		quoted, found := matcher.Snippet(text, language, snippetWords, mark)
		if found {
			return quoted
		}
		if snippet == "" {
			snippet = quoted
		}
	}
	return snippet
}
