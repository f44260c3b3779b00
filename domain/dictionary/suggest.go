package dictionary

import (
	"strings"

	"pressmark/internal/text/translit"
)

// Suggestion is a headword that is spelled nearly like a query.
type Suggestion struct {
	*Listing
	// Distance counts the edits between the two, diacritics aside.
	Distance int
}

// Near finds the headwords within one edit of a short query, or two of a longer one.
func (l *Lexicon) Near(q Query) (near []Suggestion) {
	const short = 4
	word := plain(translit.Convert(q.Text, q.Scheme, translit.IAST, l.language), "")
	if word == "" {
		return nil
	}
	maxEdits := 2
	if len(word) <= short {
		maxEdits = 1
	}
	rows := make([]int, 3*(len(word)+1))
	for i, key := range l.loose.keys {
		// A word's start also stands for it, as in a search for "word*".
		if strings.HasSuffix(q.Text, "*") {
			key = key[:min(len(key), len(word))]
		}
		if distance := editDistance(word, key, maxEdits, rows); distance <= maxEdits {
			near = append(near, Suggestion{&l.listings[i], distance})
		}
	}
	return near
}

// editDistance counts a swap of neighbours as one edit. It gives up past maxEdits.
func editDistance(a, b string, maxEdits int, rows []int) int {
	if max(len(a)-len(b), len(b)-len(a)) > maxEdits {
		return maxEdits + 1
	}
	width := len(a) + 1
	older, last, row := rows[:width], rows[width:2*width], rows[2*width:]
	for i := range last {
		last[i] = i
	}
	for j := 1; j <= len(b); j++ {
		row[0] = j
		least := j
		for i := 1; i <= len(a); i++ {
			row[i] = min(last[i], row[i-1], last[i-1]) + 1
			if a[i-1] == b[j-1] {
				row[i] = last[i-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[i] = min(row[i], older[i-2]+1)
			}
			least = min(least, row[i])
		}
		if least > maxEdits {
			return least
		}
		older, last, row = last, row, older
	}
	return last[len(a)]
}
