package dictionary

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

// keyIndex has a key for each headword, and finds keys by how they start or end.
type keyIndex struct {
	keys                     []string
	byStart, byEnd, byLength []int32
	inOrder                  bool // byStart is the alphabetical order itself
}

func newKeyIndex(keys []string) keyIndex {
	return keyIndex{
		keys: keys, inOrder: slices.IsSorted(keys),
		byStart:  sortedBy(len(keys), func(a, b int32) int { return strings.Compare(keys[a], keys[b]) }),
		byEnd:    sortedBy(len(keys), func(a, b int32) int { return compareBackward(keys[a], keys[b]) }),
		byLength: sortedBy(len(keys), func(a, b int32) int { return utf8.RuneCountInString(keys[a]) - utf8.RuneCountInString(keys[b]) }),
	}
}

// sortedBy is a stable sort of the indexes below count.
func sortedBy(count int, compare func(a, b int32) int) []int32 {
	order := make([]int32, count)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(compare(a, b), int(a-b)) })
	return order
}

func compareBackward(a, b string) int {
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; i, j = i-1, j-1 {
		if a[i] != b[j] {
			return int(a[i]) - int(b[j])
		}
	}
	return len(a) - len(b)
}

// equalRange finds the keys for which compare gives 0.
func (x keyIndex) equalRange(order []int32, compare func(key string) int) []int32 {
	from := sort.Search(len(order), func(i int) bool { return compare(x.keys[order[i]]) >= 0 })
	return order[from : from+sort.Search(len(order)-from, func(i int) bool { return compare(x.keys[order[from+i]]) > 0 })]
}

// scan is a predicate, and the headwords that may match it.
type scan struct {
	candidates []int32
	inOrder    bool
	total      int
	matches    func(int32) bool
}

// scanFor finds the keys that themselves match a pattern.
func (x keyIndex) scanFor(pattern glob) scan {
	start, end := pattern.ends()
	return x.scan(pattern, start, end, func(i int32) bool { return pattern.matches(x.keys[i]) })
}

// scan narrows by the start, the end or the length of a pattern, whichever leaves fewest.
func (x keyIndex) scan(pattern glob, start, end string, matches func(int32) bool) scan {
	s := scan{total: len(x.keys), matches: matches, inOrder: true}
	if start == string(pattern) {
		s.candidates = x.equalRange(x.byStart, func(key string) int { return strings.Compare(key, start) })
		return s
	}
	s.inOrder, s.candidates = x.inOrder, x.equalRange(x.byStart, func(key string) int { return strings.Compare(key[:min(len(key), len(start))], start) })
	ending := x.equalRange(x.byEnd, func(key string) int { return compareBackward(key[max(0, len(key)-len(end)):], end) })
	if len(ending) < len(s.candidates) {
		s.inOrder, s.candidates = false, ending
	}
	stars := strings.Count(string(pattern), "*")
	least := utf8.RuneCountInString(string(pattern)) - stars
	long := x.equalRange(x.byLength, func(key string) int {
		if stars > 0 {
			return min(0, utf8.RuneCountInString(key)-least)
		}
		return utf8.RuneCountInString(key) - least
	})
	if len(long) < len(s.candidates) {
		s.inOrder, s.candidates = stars == 0, long
	}
	return s
}

// first finds the first count matches. Where candidates are many, walking all
// headwords in order reaches that count sooner than sorting them would.
func (s scan) first(count int) (found []int32) {
	if !s.inOrder && len(s.candidates)*len(s.candidates) > count*s.total {
		for i := int32(0); int(i) < s.total && len(found) < count; i++ {
			if s.matches(i) {
				found = append(found, i)
			}
		}
		return found
	}
	if !s.inOrder {
		s.candidates = slices.Clone(s.candidates)
		slices.Sort(s.candidates)
	}
	for _, i := range s.candidates {
		if len(found) == count {
			break
		}
		if s.matches(i) {
			found = append(found, i)
		}
	}
	return found
}
