// Package quote finds a passage by its words and the words around them, also
// after the text has been edited. White space and invisible characters never
// count, so a browser's text and a server's agree.
package quote

import (
	"iter"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quote names a passage, as a TextQuoteSelector of the Web Annotation model does.
type Quote struct{ Exact, Prefix, Suffix string }

// Empty reports whether there is nothing to find.
func (q Quote) Empty() bool { return keyOf(q.Exact) == "" }

func (q Quote) keys() Quote { return Quote{keyOf(q.Exact), keyOf(q.Prefix), keyOf(q.Suffix)} }

// Text is a text that is ready to be searched. A line of it is a paragraph.
type Text struct {
	source string
	key    string // the characters that count
	names  []name
}

// name is what a text calls its paragraphs from an offset in the key on.
type name struct {
	start int
	id    string
}

// Paragraphs prepares a text from its paragraphs, each with an id that is likely
// to outlast an edit, or none. Ids tell paragraphs with the same words apart.
func Paragraphs(paragraphs iter.Seq2[string, string]) (t Text) {
	var source, key strings.Builder
	for text, id := range paragraphs {
		if source.Len() > 0 {
			source.WriteByte('\n')
		}
		if len(t.names) == 0 || t.names[len(t.names)-1].id != id {
			t.names = append(t.names, name{key.Len(), strings.Clone(id)})
		}
		source.WriteString(text)
		key.WriteString(keyOf(text))
	}
	t.source, t.key = source.String(), key.String()
	return t
}

// ID is that of the paragraph in which a passage starts.
func (t Text) ID(s Span) string { return t.idAt(len(keyOf(t.source[:s.Start]))) }

func (t Text) idAt(offset int) string {
	if i := sort.Search(len(t.names), func(i int) bool { return t.names[i].start > offset }); i > 0 {
		return t.names[i-1].id
	}
	return ""
}

// NewText prepares a text.
func NewText(source string) Text { return Text{source: source, key: keyOf(source)} }

// Size is the memory that the text takes.
func (t Text) Size() int64 { return int64(len(t.source) + len(t.key) + 48*len(t.names)) }

func ignored(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
}

func keyOf(text string) string {
	return strings.Map(func(r rune) rune {
		if ignored(r) {
			return -1
		}
		return r
	}, text)
}

// Span is a passage, in bytes of the source.
type Span struct{ Start, End int }

// Find gives the place of the exact words whose surroundings fit the quote best; of equals, the first.
func (t Text) Find(q Quote) (_ Span, found bool) {
	var best match
	for m := range t.exactMatches(q.keys()) {
		if !found || m.score > best.score {
			best, found = m, true
		}
	}
	if !found {
		return Span{}, false
	}
	return t.span(best.start, best.end), true
}

// span turns offsets in the key into offsets in the source.
func (t Text) span(start, end int) (s Span) {
	at := 0
	for i, r := range t.source {
		if ignored(r) {
			continue
		}
		if at == start {
			s.Start = i
		}
		if at += utf8.RuneLen(r); at >= end {
			_, size := utf8.DecodeRuneInString(t.source[i:])
			s.End = i + size
			break
		}
	}
	return s
}

const (
	leastContext = 64 // characters on each side
	mostContext  = 2048
)

// Quote quotes a passage with enough of its surroundings to tell it from any other.
func (t Text) Quote(s Span) Quote {
	for context := leastContext; ; context *= 2 {
		from, to := s.Start, s.End
		for range context {
			_, before := utf8.DecodeLastRuneInString(t.source[:from])
			_, after := utf8.DecodeRuneInString(t.source[to:])
			from, to = from-before, to+after
		}
		if whole := keyOf(t.source[from:to]); context >= mostContext || strings.Index(t.key, whole) == strings.LastIndex(t.key, whole) {
			return Quote{strings.Clone(t.source[s.Start:s.End]), strings.Clone(t.source[from:s.Start]), strings.Clone(t.source[s.End:to])}
		}
	}
}

// match is a place in a key that may be the one that a quote names.
type match struct {
	start, end    int
	before, after agreement
	changed       bool
	score         int
}

// maxTried bounds the work for a quote of a letter or two.
const maxTried = 20_000

// exactMatches takes the keys of a quote. A place that has all its context comes first.
func (t Text) exactMatches(k Quote) iter.Seq[match] {
	return func(yield func(match) bool) {
		if k.Exact == "" {
			return
		}
		intact := strings.Index(t.key, k.Prefix+k.Exact+k.Suffix)
		if intact >= 0 {
			if intact += len(k.Prefix); !yield(t.weigh(k, intact, intact+len(k.Exact), len(k.Exact))) {
				return
			}
		}
		for at := range occurrences(t.key, k.Exact, maxTried) {
			if at != intact && !yield(t.weigh(k, at, at+len(k.Exact), len(k.Exact))) {
				return
			}
		}
	}
}

func occurrences(text, part string, most int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := 0; most > 0 && part != ""; at, most = at+1, most-1 {
			i := strings.Index(text[at:], part)
			if at += i; i < 0 || !yield(at) {
				return
			}
		}
	}
}

// weigh scores a place that has so many bytes of the quote's words.
func (t Text) weigh(k Quote, start, end, shared int) match {
	m := match{start: start, end: end, before: agree(k.Prefix, t.key[:start], backward), after: agree(k.Suffix, t.key[end:], forward)}
	m.score = shared + m.before.total - m.before.penalty + m.after.total - m.after.penalty
	return m
}

// agreement is how many bytes of a quote's context stand on one side of a
// place: right beside it, and in all if insertions are skipped.
type agreement struct{ adjacent, total, penalty int }

const (
	probe      = 16   // bytes that are unlikely to agree by chance
	longestGap = 4000 // bytes of an insertion that is skipped
)

// direction reads a string from its start or from its end.
type direction bool

const (
	forward  direction = true
	backward direction = false
)

func (d direction) first(s string, n int) string {
	if n = min(n, len(s)); d == forward {
		return s[:n]
	}
	return s[len(s)-n:]
}

func (d direction) rest(s string, n int) string {
	if d == forward {
		return s[n:]
	}
	return s[:len(s)-n]
}

func (d direction) common(a, b string) (n int) {
	for ; n < min(len(a), len(b)); n++ {
		if d == forward && a[n] != b[n] || d == backward && a[len(a)-1-n] != b[len(b)-1-n] {
			break
		}
	}
	return n
}

func (d direction) index(s, part string) int {
	if d == forward {
		return strings.Index(s, part)
	}
	if i := strings.LastIndex(s, part); i >= 0 {
		return len(s) - i - len(part)
	}
	return -1
}

func agree(context, text string, d direction) (a agreement) {
	a.adjacent = d.common(context, text)
	for n := a.adjacent; ; n = d.common(context, text) {
		a.total, context, text = a.total+n, d.rest(context, n), d.rest(text, n)
		gap := d.index(d.first(text, longestGap), d.first(context, probe))
		if len(context) < probe || gap < 0 {
			return a
		}
		a.penalty, text = a.penalty+2+gap/500, d.rest(text, gap)
	}
}
