package dictionary

import (
	"slices"
	"strings"
	"unicode/utf8"

	"pressmark/internal/text/translit"
)

const (
	wildcards = "*?"
	// maxReadings bounds the readings of a query with many ambiguous spellings.
	maxReadings = 32
)

// readings lists the keys that a text may stand for: as written, then with
// ever more of its spellings read as two letters, since "au" may be a and u.
func readings(text translit.Text, kept string) []string {
	type reading struct {
		text translit.Text
		from int
	}
	queue := []reading{{text, 0}}
	var keys []string
	for i := 0; i < len(queue); i++ {
		r := queue[i]
		keys = append(keys, keyOf(r.text, kept))
		for at := r.from; at < len(r.text) && len(queue) < maxReadings; at++ {
			if apart := r.text[at].Apart; apart != "" {
				split := slices.Concat(r.text[:at], translit.Text{{Letter: apart[0]}, {Letter: apart[1]}}, r.text[at+1:])
				queue = append(queue, reading{split, at + 2})
			}
		}
	}
	return keys
}

// glob is a pattern in which "*" is any run of characters, and "?" is one.
type glob string

// ends returns the text before the first wildcard and after the last.
func (g glob) ends() (start, end string) {
	first := strings.IndexAny(string(g), wildcards)
	if first < 0 {
		return string(g), string(g)
	}
	return string(g[:first]), string(g[strings.LastIndexAny(string(g), wildcards)+1:])
}

// matches backtracks only to the last star, so no pattern takes more than
// quadratic time.
func (g glob) matches(text string) bool {
	p, t, star, resume := 0, 0, -1, 0
	for t < len(text) {
		_, size := utf8.DecodeRuneInString(text[t:])
		switch {
		case p < len(g) && g[p] == '*':
			if p, star, resume = p+1, p+1, t; p == len(g) {
				return true
			}
		case p < len(g) && g[p] == '?':
			p, t = p+1, t+size
		case strings.HasPrefix(string(g[p:]), text[t:t+size]):
			p, t = p+size, t+size
		case star < 0:
			return false
		default:
			_, size = utf8.DecodeRuneInString(text[resume:])
			resume += size
			p, t = star, resume
		}
	}
	return strings.Trim(string(g[p:]), "*") == ""
}

// Query is a headword search, which may hold wildcards.
type Query struct {
	// Text is as typed, in Scheme. An empty one matches every headword.
	Text   string
	Scheme translit.Scheme
	// Loose compares Text, as typed, with headwords in lower case and without
	// diacritics. It is for when nothing matches otherwise.
	Loose bool
	// Prefix is for a word that is still being typed, whose last letter may be unfinished too.
	Prefix bool
	// Within, if set, keeps only the headwords of these articles, in ascending order.
	Within *[]int32
}

// patterns lists what a query may stand for. On the way to अग्नि one types अग्न, and "bud" on the way to "buddha".
func (q Query) patterns() []string {
	if !q.Prefix {
		return []string{q.Text}
	}
	_, size := utf8.DecodeLastRuneInString(q.Text)
	patterns := []string{q.Text + "*"}
	for _, rest := range []string{"\u094d", "h", "i", "u", q.Text[len(q.Text)-size:]} {
		patterns = append(patterns, q.Text+rest+"*")
	}
	return patterns
}
