package dictionary

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"pressmark/internal/text/translit"
)

// Listing is a headword with its article.
type Listing struct {
	Headword
	Article   int32 // its position in the file
	ArticleID string

	key, sortKey string
}

// Compare is the alphabetical order within one language. Equal words go by homonym number.
func (l *Listing) Compare(other *Listing) int {
	return cmp.Or(strings.Compare(l.sortKey, other.sortKey), l.Homonym-other.Homonym)
}

// Lexicon is one edition's headwords, in order and indexed. It is immutable.
type Lexicon struct {
	language translit.Language
	tag      language.Tag
	listings []Listing
	byID     map[string]int32
	strict   keyIndex // of sort keys, or of keys in a language without schemes
	loose    keyIndex // of plain forms
}

// NewLexicon takes listings in file order, which breaks ties.
func NewLexicon(in translit.Language, listings []Listing) *Lexicon {
	l := &Lexicon{language: in, tag: language.Make(string(in)), listings: make([]Listing, len(listings)), byID: make(map[string]int32, len(listings))}
	l.setKeys(listings)
	strict, loose := make([]string, len(listings)), make([]string, len(listings))
	for i, from := range sortedBy(len(listings), func(a, b int32) int { return listings[a].Compare(&listings[b]) }) {
		l.listings[i], l.byID[listings[from].ID] = listings[from], int32(i)
		if strict[i], loose[i] = listings[from].sortKey, l.plain(listings[from].Word, ""); !in.HasSchemes() {
			strict[i] = listings[from].key
		}
	}
	l.strict, l.loose = newKeyIndex(strict), newKeyIndex(loose)
	return l
}

func (l *Lexicon) setKeys(listings []Listing) {
	collator, buffer := collate.New(l.tag), new(collate.Buffer)
	for i := range listings {
		if h := &listings[i]; l.language.HasSchemes() {
			h.key = Key(translit.Read(h.Word, translit.ISO, l.language))
			h.sortKey = sortKey(h.key)
		} else {
			h.key = ownKey(h.Word, l.tag, "")
			h.sortKey = string(collator.KeyFromString(buffer, h.key))
			buffer.Reset()
		}
	}
}

// plain also takes the ŋ of older Pāli books for the ṃ that it is.
func (l *Lexicon) plain(text, kept string) string {
	if text = plain(text, kept); l.language.HasSchemes() {
		return strings.ReplaceAll(text, "ŋ", "m")
	}
	return text
}

// Around returns a headword with up to radius neighbours on each side; nil if
// there is no such headword.
func (l *Lexicon) Around(id string, radius int) []Listing {
	at, found := l.byID[id]
	if !found {
		return nil
	}
	return l.listings[max(0, int(at)-radius):min(len(l.listings), int(at)+radius+1)]
}

// Search returns the first count matches, in alphabetical order.
func (l *Lexicon) Search(q Query, count int) []*Listing {
	var found []int32
	for _, s := range l.scansFor(q) {
		if q.Within != nil {
			s.matches = within(s.matches, l.listings, *q.Within)
		}
		found = append(found, s.first(count)...)
	}
	slices.Sort(found)
	found = slices.Compact(found)
	listings := make([]*Listing, min(count, len(found)))
	for i := range listings {
		listings[i] = &l.listings[found[i]]
	}
	return listings
}

func within(matches func(int32) bool, listings []Listing, articles []int32) func(int32) bool {
	return func(i int32) bool {
		_, found := slices.BinarySearch(articles, listings[i].Article)
		return found && matches(i)
	}
}

func (l *Lexicon) scansFor(q Query) (scans []scan) {
	if q.Text == "" {
		q.Text = "*"
	}
	patterns := q.patterns()
	if q.Loose {
		return []scan{l.loose.scanFor(glob(l.plain(patterns[0], wildcards)))}
	}
	if !l.language.HasSchemes() {
		return []scan{l.strict.scanFor(glob(ownKey(patterns[0], l.tag, wildcards)))}
	}
	var keys []string
	for _, pattern := range patterns {
		keys = append(keys, readings(translit.Read(pattern, q.Scheme, l.language), wildcards)...)
	}
	for _, key := range keys {
		written, foldedKey := glob(key), glob(folded(key))
		start, end := glob(sortKey(key)).ends()
		if start != sortKey(key) { // how its last letter sorts depends on the one that the wildcard stands for
			start = strings.TrimRight(start, string([]byte{anusvara, visarga}))
		}
		scans = append(scans, l.strict.scan(glob(sortKey(key)), start, end, func(i int32) bool {
			return written.matches(l.listings[i].key) || foldedKey.matches(folded(l.listings[i].key))
		}))
	}
	return scans
}
