package fulltext

import "slices"

// Phrases keeps the patterns of several tokens, whose order an array of terms cannot check.
func Phrases(patterns []Pattern) []Pattern {
	return slices.DeleteFunc(slices.Clone(patterns), func(p Pattern) bool { return len(p.Slots) == 1 })
}

// MatchingAll makes a test of whether a text has each of the patterns.
func MatchingAll(patterns []Pattern) func(text string, language Language) bool {
	var matchers []*Matcher
	for _, pattern := range patterns {
		matchers = append(matchers, NewMatcher(pattern))
	}
	return func(text string, language Language) bool {
		return !slices.ContainsFunc(matchers, func(m *Matcher) bool { return m.Count(text, language) == 0 })
	}
}
