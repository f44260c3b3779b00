package find

import (
	"slices"
	"strings"
	"unicode"

	"pressmark/domain/access"
	"pressmark/internal/fulltext"
)

const snippetWords = 30

var mark = fulltext.Tag{Name: "mark"}

// query is words and "quoted phrases", all of which a hit must have.
type query struct {
	caller   access.Caller
	text     string // without quotes and wildcards
	patterns []fulltext.Pattern
	words    []string // folded
}

var punctuation = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "*", " ", "?", " ")

// parse keeps stop words only in a phrase, or if there is nothing else.
func parse(text string, caller access.Caller) query {
	parts := strings.Split(punctuation.Replace(text), `"`)
	q := query{caller: caller, text: strings.Join(strings.Fields(strings.Join(parts, " ")), " "), words: wordsOf(text)}
	for i, part := range parts {
		if quoted := i%2 == 1; quoted {
			q.patterns = append(q.patterns, fulltext.Phrase(part))
		} else {
			q.patterns = append(q.patterns, fulltext.Words(part)...)
		}
	}
	if q.patterns = fulltext.Distinct(q.patterns); len(q.patterns) == 0 {
		q.patterns = fulltext.Distinct([]fulltext.Pattern{fulltext.Phrase(q.text)})
	}
	return q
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
