package fulltext

import (
	"slices"
	"strings"
	"unicode/utf8"

	"pressmark/internal/format/markup"
)

const (
	// maxScoredMatches bounds the search for the best place to quote.
	maxScoredMatches = 2000
	bytesPerWord     = 5
	// A snippet's length is counted in parts of a word, so that a text without
	// spaces gives one of about the same size.
	wordParts     = 40
	unspacedParts = 16
)

// Tag is the element that marks a match.
type Tag struct {
	Name, Class string
	// Ellipsis has a snippet show where it leaves text out.
	Ellipsis bool
}

// Snippet quotes about so many words of a text as XHTML, from where most of the
// patterns meet. If none is there, it quotes the start and found is false.
func (m *Matcher) Snippet(text string, language Language, words int, tag Tag) (snippet string, found bool) {
	best, found := m.densest(text, language, words*bytesPerWord*2/3)
	_, spare := advance(text, best.Start, words*wordParts, utf8.DecodeRuneInString, 1)
	start, _ := advance(text, best.Start, max(words/4*wordParts, spare), utf8.DecodeLastRuneInString, -1)
	end, _ := advance(text, start, words*wordParts, utf8.DecodeRuneInString, 1)
	end = max(end, min(best.End, best.Start+words*wordParts))
	quoted := strings.ToValidUTF8(strings.TrimSpace(text[start:end]), "")
	var out strings.Builder
	at := 0
	for _, span := range merged(slices.Collect(m.Matches(quoted, language))) {
		out.WriteString(markup.Escape(quoted[at:span.Start]) + tag.around(markup.Escape(quoted[span.Start:span.End])))
		at = span.End
	}
	snippet = oneLine(out.String() + markup.Escape(quoted[at:]))
	if tag.Ellipsis && strings.TrimSpace(text[:start]) != "" {
		snippet = "… " + snippet
	}
	if tag.Ellipsis && strings.TrimSpace(text[end:]) != "" {
		snippet += " …"
	}
	return snippet, found
}

// Best is the offset of the match from which Snippet would quote.
func (m *Matcher) Best(text string, language Language, words int) int {
	best, _ := m.densest(text, language, words*bytesPerWord*2/3)
	return best.Start
}

func (t Tag) around(content string) string {
	if t.Class == "" {
		return "<" + t.Name + ">" + content + "</" + t.Name + ">"
	}
	return "<" + t.Name + ` class="` + t.Class + `">` + content + "</" + t.Name + ">"
}

// densest is the first passage of at most width bytes with the most patterns.
// An exact match counts twice, and a phrase is exact here only in its very words.
func (m *Matcher) densest(text string, language Language, width int) (best Match, found bool) {
	var near []Match
	most, scored := 0, 0
	for match := range m.Matches(text, language) {
		if slots := m.patterns[match.Pattern].Slots; len(slots) > 1 {
			match.Exact = spells(text[match.Start:match.End], slots)
		}
		near = append(slices.DeleteFunc(near, func(earlier Match) bool {
			return earlier.Pattern == match.Pattern || match.End-earlier.Start > width
		}), match)
		score := len(near)
		for _, each := range near {
			if each.Exact {
				score++
			}
		}
		if score > most {
			most, best = score, Match{Start: min(near[0].Start, match.Start), End: match.End}
		}
		if scored++; most == 2*len(m.patterns) || scored == maxScoredMatches {
			break
		}
	}
	return best, most > 0
}

// spells reports whether a match has the words of its slots, and no other forms of them.
func spells(match string, slots []Slot) bool {
	for t := range tokens(match) {
		if len(slots) == 0 || Fold(match[t.start:t.end]) != slots[0].Word {
			return false
		}
		slots = slots[1:]
	}
	return true
}

// advance moves from at in a direction until the parts are spent or the text
// ends, and returns where it stopped and the parts left. It stops between
// words, unless a word is very long.
func advance(text string, at, parts int, decode func(string) (rune, int), direction int) (end, spare int) {
	for inWord := 0; ; {
		rest := text[at:]
		if direction < 0 {
			rest = text[:at]
		}
		r, size := decode(rest)
		switch c := classOf(r); {
		case size == 0:
			return at, max(0, parts-wordParts)
		case c == space || c == lineEnd || r == '་':
			parts, inWord = parts-wordParts, 0
		case c == unspaced:
			parts, inWord = parts-unspacedParts, 0
		case inWord > wordParts:
			parts--
		default:
			inWord++
		}
		if parts <= 0 {
			return at, 0
		}
		at += direction * size
	}
}
