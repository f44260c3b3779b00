package fulltext

import (
	"iter"
	"strings"
)

var curlyQuotes = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "＂", `"`)

// StraightenQuotes undoes what phones and word processors do to the quotes that people type.
func StraightenQuotes(query string) string { return curlyQuotes.Replace(query) }

// Parts yields the parts of a query, and whether each is in quotes. The
// query's end closes an open quote.
func Parts(query string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for i, part := range strings.Split(StraightenQuotes(query), `"`) {
			if !yield(part, i%2 == 1) {
				return
			}
		}
	}
}

// Query makes patterns of words and "quoted phrases". It keeps stop words only
// in a phrase, or if there is nothing else.
func Query(query string) (patterns []Pattern) {
	for part, quoted := range Parts(query) {
		if quoted {
			patterns = append(patterns, Phrase(part))
		} else {
			patterns = append(patterns, Words(part)...)
		}
	}
	if patterns = Distinct(patterns); len(patterns) > 0 {
		return patterns
	}
	return Distinct([]Pattern{Phrase(query)})
}
