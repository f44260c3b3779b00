package dictionary

import (
	"cmp"
	"slices"
	"strings"

	"pressmark/internal/text/translit"
)

// Listing is a headword with its article.
type Listing struct {
	Headword
	Article   int32 // its position in the file
	ArticleID string

	key, sortKey string
}

// Compare is the alphabetical order. Equal words go by homonym number.
func (l *Listing) Compare(other *Listing) int {
	return cmp.Or(strings.Compare(l.sortKey, other.sortKey), l.Homonym-other.Homonym)
}

// Lexicon is one edition's headwords, in order and indexed. It is immutable.
type Lexicon struct {
	language translit.Language
	listings []Listing
	byID     map[string]int32
	strict   keyIndex // of sort keys
	loose    keyIndex // of plain forms
}

// NewLexicon takes listings in file order, which breaks ties.
func NewLexicon(language translit.Language, listings []Listing) *Lexicon {
	for i := range listings {
		listings[i].key = Key(translit.Read(listings[i].Word, translit.ISO, language))
		listings[i].sortKey = sortKey(listings[i].key)
	}
	l := &Lexicon{language: language, listings: make([]Listing, len(listings)), byID: make(map[string]int32, len(listings))}
	strict, loose := make([]string, len(listings)), make([]string, len(listings))
	for i, from := range sortedBy(len(listings), func(a, b int32) int { return listings[a].Compare(&listings[b]) }) {
		l.listings[i], l.byID[listings[from].ID] = listings[from], int32(i)
		strict[i], loose[i] = listings[from].sortKey, plain(listings[from].Word, "")
	}
	l.strict, l.loose = newKeyIndex(strict), newKeyIndex(loose)
	return l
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
	if q.Loose {
		pattern := glob(plain(q.Text, wildcards))
		start, end := pattern.ends()
		return []scan{l.loose.scan(pattern, start, end, func(i int32) bool { return pattern.matches(l.loose.keys[i]) })}
	}
	for _, key := range readings(translit.Read(q.Text, q.Scheme, l.language), wildcards) {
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
